"""What every reinforcement sheet states beside its views: the bar list and the notes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from detailing.bars.cutting import placed_mats
from detailing.bars.dimensions import outer_dimensions
from detailing.bars.sets import BarSet
from detailing.members.task import Basis
from detailing.phrases import Phrase, joined
from detailing.results.run import Detailed
from drawings.kit.context import Context
from drawings.kit.extracts import by_mark
from drawings.kit.mats import mat_list
from drawings.kit.tables import paragraphs, table
from drawings.kit.view import View


def bar_list(context: Context, sets: Iterable[BarSet], times: int = 1) -> list[View]:
    """Of one part that is built so many times."""
    rows, total, sets = [], 0.0, list(sets)
    mats = mat_list(context, sets, times)
    for bars, each in by_mark(bars for bars in sets if not bars.mat):
        count, mass = each * times, bars.mass / bars.count * each * times
        total += mass
        legs = " + ".join(map(context.length, outer_dimensions(bars.shape))) if 2 < len(bars.points) < 10 else ""
        mandrels = "/".join(f"{mandrel:.0f}" for mandrel in sorted(set(bars.shape.mandrels)))
        figures = context.length(bars.length), f"{count * round(bars.length) / 1000:.2f}", f"{mass:.1f}"
        rows.append([str(bars.mark), str(count), f"{times} × {each}", f"{bars.diameter:g}", legs, mandrels, *figures])
    if not rows:
        return mats
    header = [
        Phrase("Mark"), Phrase("No."), Phrase("Parts × each"), "Ø", Phrase("Legs"), Phrase("Mandrel"), Phrase("Length"),
        Phrase("Total m"), "kg",
    ]  # fmt: skip
    rows.append([Phrase("Total"), "", f"{times} × {total / times:.1f} kg", *[""] * 5, f"{total:.1f}"])
    if times == 1:
        header, *rows = ([*row[:2], *row[3:]] for row in (header, *rows))
    align = "crrlrrrr" if times == 1 else "crrrlrrrr"
    return table(context, Phrase("Bar list"), header, rows, align, totals=1, most_rows=32) + mats


def notes(context: Context, details: Sequence[Detailed], more: Sequence[str] = ()) -> list[View]:
    bases = [basis for detailed in details for basis in (detailed.task.bases.values() or [detailed.task.basis])]
    steels = [bars.steel for detailed in details for bars in detailed.cage.bars]
    lines: list[str] = [
        Phrase(
            "Concrete {concrete}, exposure {exposure}, largest aggregate {aggregate:g} mm. Reinforcing steel {steel}.",
            concrete=_each(basis.concrete.name for basis in bases),
            exposure=_each(basis.exposure for basis in bases),
            aggregate=min(basis.concrete.aggregate for basis in bases),
            steel=_each(steels or [bases[0].steel.name]),
        ),
        Phrase(
            "Cover {cover} mm to the outermost bar. Designed to {code}.",
            cover=_each(f"{cover:g}" for cover in sorted(detailed.task.basis.cover for detailed in details)),
            code=bases[0].code.edition,
        ),
        Phrase("Dimensions in {unit}; Ø and mandrels in mm; levels in m.", unit=context.unit),
        Phrase("Legs are outer dimensions. L is the cutting length along the centre line."),
    ]
    lines += [*_accidental(context, bases), *_precambers(details)]
    quantities: Counter[tuple[str, str, float]] = Counter()
    for detailed in details:
        for item in (item for item in detailed.cage.accessories if context.pour in ("", item.pour)):
            quantities[item.name, item.unit, item.height] += item.quantity  # type: ignore[assignment]
    for (name, unit, height), quantity in quantities.items():
        amount = Phrase("{count:.0f} pieces", count=quantity) if unit == "pcs" else f"{quantity:.0f} m"
        if len(details) > 1 and not context.gathered:
            amount = Phrase("{amount} for all {count}", amount=amount, count=len(details))
        lines.append(joined([name, *([f"h = {height:.0f} mm"] if height else []), amount], ", "))
    return paragraphs(context, Phrase("Notes"), [*lines, *more])


def deliveries(context: Context, sets: Sequence[BarSet]) -> list[str]:
    """The marks that come with another pour than the sheet's; on a member's own sheet, than most of its steel."""
    pours: dict[str, list[BarSet]] = {}
    for bars in sets:
        pours.setdefault(bars.pour, []).append(bars)
    own = context.pour or max(pours, key=lambda pour: sum(bars.mass for bars in pours[pour]), default="")
    lines: list[str] = []
    for pour in sorted(pours.keys() - {own}):
        marks = ", ".join(f"{count} × ({bars.mark})" for bars, count in _pieces(pours[pour]))
        if pour < own:
            lines.append(Phrase("Cast in before, with {pour}: {marks}.", pour=pour, marks=marks))
        else:
            lines.append(Phrase("Fixed later, with {pour}: {marks}.", pour=pour, marks=marks))
    return [*lines, Phrase("These are drawn grey.")] if lines and context.pour else lines


def _pieces(sets: Sequence[BarSet]) -> list[tuple[BarSet, int]]:
    """A mat counts as one."""
    mats = Counter(placed.mark for placed in placed_mats(sets))
    return [(bars, mats.get(bars.mark, count)) for bars, count in by_mark(sets)]


def _accidental(context: Context, bases: Sequence[Basis]) -> Iterator[Phrase]:
    if ratings := sorted({basis.options.fire.rating for basis in bases} - {"none"}):
        yield Phrase("Fire resistance {rating}.", rating=", ".join(ratings))
    if (site := context.settings.earthquake) and (site.zone or site.acceleration_m_s2):
        yield Phrase(
            "Earthquake: {site}, ground {ground}, q = {q:g}, without ductile design.",
            site=site.zone or f"{site.acceleration_m_s2:g} m/s²",
            ground=site.ground or "–",
            q=site.q,
        )


def _precambers(details: Sequence[Detailed]) -> list[Phrase]:
    """The check of deflection counts on them, so the site must know."""
    labels: dict[float, list[str]] = {}
    for task in (detailed.task for detailed in details if detailed.task.part.kind in ("beam", "slab")):
        if camber := max(basis.options.service.precamber_mm for basis in (task.basis, *task.bases.values())):
            labels.setdefault(camber, []).append(task.part.label)
    return [
        Phrase("Precamber the formwork of {parts} by {camber:g} mm.", parts=_each(parts), camber=camber)
        for camber, parts in labels.items()
    ]


def _each(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))
