import io

from fontTools.ttLib import TTFont
from PIL import ImageFont

from adapters.sheets.font_subset import subset
from adapters.sheets.wide_font import wide_subset
from drawings.kit.fonts import FILES, WIDE_FILE


def test_the_cut_down_font_draws_what_the_whole_one_draws():
    """Drawn large, so that the hints which it drops do not show."""
    characters = "标高樑はカ한（"
    data = wide_subset(characters + "\U0002ffff")
    assert len(data) < 10_000
    fonts = [ImageFont.truetype(file, 2048) for file in (io.BytesIO(data), WIDE_FILE)]
    for character in characters:
        cut, whole = (sum(font.getmask(character, "1").histogram()[1:]) for font in fonts)
        assert abs(cut - whole) < 0.01 * whole


def test_a_subset_keeps_the_outlines_asked_for_with_their_components():
    whole = TTFont(FILES[False])
    names = [whole.getBestCmap()[ord(character)] for character in "ÄçØ"]
    cut = TTFont(io.BytesIO(data := subset(FILES[False].read_bytes(), map(whole.getGlyphID, names))))
    cut.setGlyphOrder(whole.getGlyphOrder())
    for name in names:
        own, theirs = (list(font["glyf"][name].getCoordinates(font["glyf"])[0]) for font in (cut, whole))
        assert own == theirs != []
    assert not cut["glyf"]["B"].numberOfContours and len(data) < 0.1 * FILES[False].stat().st_size
