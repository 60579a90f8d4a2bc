import io

from PIL import ImageFont

from adapters.sheets.wide_font import wide_subset
from drawings.kit.fonts import WIDE_FILE


def test_the_cut_down_font_draws_what_the_whole_one_draws():
    """Drawn large, so that the hints which it drops do not show."""
    characters = "标高樑はカ한（"
    data = wide_subset(characters + "\U0002ffff")
    assert len(data) < 10_000
    fonts = [ImageFont.truetype(file, 2048) for file in (io.BytesIO(data), WIDE_FILE)]
    for character in characters:
        cut, whole = (sum(font.getmask(character, "1").histogram()[1:]) for font in fonts)
        assert abs(cut - whole) < 0.01 * whole
