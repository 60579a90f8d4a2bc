"""What the bar list says, whatever it is written as."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

from adapters.lists.shape_codes import shape_code
from adapters.lists.sketch import BarSketch, sketch
from adapters.naming import Names
from adapters.typeset.document import Letterhead, head_of
from detailing.bars.cutting import Pattern, by_mark, cutting_plan, mass_of
from detailing.bars.dimensions import outer_dimensions
from detailing.bars.mats import MAT_STEEL
from detailing.bars.sets import STEEL_DENSITY, bar_area
from detailing.phrases import Phrase, joined
from detailing.results.run import Position, Result
from detailing.units import KN, METRE
from drawings.kit import Context
from drawings.kit.verdicts import STATUS

Value = str | float


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    decimals: tuple[int | None, ...]
    """Of each column; None for text."""
    rows: tuple[tuple[Value, ...], ...]
    total: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Mark:
    number: int
    count: int
    diameter: float
    steel: str
    length_m: float
    mass_kg: float
    outer_m: float
    """The sum of its outer legs."""
    code: str
    mandrels: str
    legs: str
    sketch: BarSketch
    parts: str = ""
    warning: str = ""

    @property
    def figures(self) -> tuple[float, ...]:
        return self.number, self.count, self.diameter, self.length_m, self.count * self.length_m, self.mass_kg


@dataclass(frozen=True)
class BarList:
    head: Letterhead
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    marks: tuple[Mark, ...]
    summaries: tuple[Table, ...]
    call_off: Table
    """Each storey's share of each mark."""
    cutting: tuple[Pattern, ...] = ()
    """How the mats are cut from stock."""


_Share = tuple[Mark, int]
"""So many pieces of a mark."""
FIGURES = (Phrase("Mark"), Phrase("No."), "Ø", Phrase("Length m"), Phrase("Total m"), "kg")
DECIMALS = (0, 0, 0, 3, 2, 1)


def bar_list(result: Result, shapes: dict[int, Mark] | None = None) -> BarList:
    """`shapes` keeps the marks that were worked out, for the lists of other shares of the same building."""
    shapes = {} if shapes is None else shapes
    context, names = Context(result.settings), Names(result)
    pieces: dict[str, Counter[int]] = {name: Counter() for name in names.storeys}
    parts: dict[int, set[str]] = {position.mark: set() for position in result.positions}
    for detailed in result.details:
        for each in (bars for bars in detailed.cage.bars if not bars.mat):
            pieces[names.storey_of(detailed, each.host)][each.mark] += each.count
            parts[each.mark].add(detailed.task.part.id)
    shapes |= {p.mark: _shape(p, context) for p in result.positions if p.mark not in shapes}
    marks = {p.mark: _share(shapes[p.mark], p, result, names.labels(parts[p.mark], 4)) for p in result.positions}
    storeys = {name: [(marks[mark], count) for mark, count in sorted(own.items())] for name, own in pieces.items()}
    notes = (
        Phrase("Legs are outer dimensions in {unit}; Ø and mandrels are in mm.", unit=context.unit),
        Phrase("The length is the cutting length along the centre line. Masses follow from it at 7850 kg/m³."),
        Phrase("Σ is the sum of the outer legs, and h the offset of a crank from centre to centre."),
        Phrase("Sketches are not to scale and govern over the shape codes (ISO 3766)."),
        Phrase("Angles are changes of direction; bends without one are 90°. d marks a larger mandrel."),
    )
    cutting = cutting_plan(result.mats)
    summaries = (
        _by_diameter(marks.values()), _by_storey(storeys), _mats(result), _stock_mats(result, cutting),
        _accessories(result, names), _tendons(result),
    )  # fmt: skip
    is_german = result.settings.language == "de" and result.settings.code != "sia262"
    title = Phrase("Steel list") if is_german else Phrase("Bar list")
    is_share = len(result.pours) == 1 and len(result.members) < sum(e.is_member for e in result.building.elements)
    return BarList(
        head_of(result, joined([title, result.pours[0].title], ": ") if is_share else title),
        _warnings(names),
        notes,
        tuple(marks.values()),
        tuple(table for table in summaries if table.rows),
        _call_off(storeys),
        tuple(cutting),
    )


def _share(mark: Mark, position: Position, result: Result, parts: str) -> Mark:
    states = {result.member[bars.host].status for bars in position.sets}
    warning = next((STATUS[status] for status in ("fails", "skipped") if status in states), "")
    return replace(mark, count=position.count, mass_kg=position.mass, parts=parts, warning=warning)


def _shape(position: Position, context: Context) -> Mark:
    bar, legs = position.bar, outer_dimensions(position.bar.shape)
    return Mark(
        position.mark,
        position.count,
        bar.diameter,
        bar.steel,
        round(bar.length) / METRE,
        position.mass,
        sum(legs) / METRE if len(legs) > 1 else round(bar.length) / METRE,
        shape_code(bar.shape) + ("" if bar.shape.is_flat else " 3D"),
        "/".join(f"{mandrel:.0f}" for mandrel in dict.fromkeys(bar.shape.mandrels)),
        " + ".join(map(context.length, legs)) if len(legs) > 1 else "",
        sketch(bar.shape, context.length),
    )


def _warnings(names: Names) -> tuple[str, ...]:
    lines: list[str] = []
    if failing := names.with_status("fails", whole=True):
        lines.append(Phrase("These members fail their checks; do not order their bars: {names}.", names=failing))
    if skipped := names.with_status("skipped"):
        lines.append(
            Phrase("These members are not designed; their bars are missing or unchecked: {names}.", names=skipped)
        )
    return tuple(lines)


def _sums(shares: Iterable[_Share]) -> tuple[int, int, float, float, float, float]:
    """Marks, pieces, metres, and the masses of straight bars, of bent bars and of all."""
    numbers, pieces, length, masses = set(), 0, 0.0, [0.0, 0.0]
    for mark, count in shares:
        numbers.add(mark.number)
        pieces += count
        length += count * mark.length_m
        masses[bool(mark.legs)] += count * mark.mass_kg / mark.count
    return len(numbers), pieces, length, masses[0], masses[1], sum(masses)


_SUMS = (
    Phrase("Marks"), Phrase("Pieces"), Phrase("Total m"), Phrase("Straight kg"), Phrase("Bent kg"), Phrase("Total kg"),
)  # fmt: skip
_SUM_DECIMALS = (0, 0, 2, 1, 1, 1)


def _by_diameter(marks: Iterable[Mark]) -> Table:
    groups: dict[tuple[str, float], list[_Share]] = {}
    for mark in marks:
        groups.setdefault((mark.steel, mark.diameter), []).append((mark, mark.count))
    rows = tuple((*key, bar_area(key[1]) * STEEL_DENSITY * METRE, *_sums(groups[key])) for key in sorted(groups))
    total = (Phrase("Total"), "", "", *_sums(chain(*groups.values())))
    header = (Phrase("Steel"), "Ø", "kg/m", *_SUMS)
    return Table(Phrase("Totals by diameter"), header, (None, 0, 3, *_SUM_DECIMALS), rows, total)


def _by_storey(storeys: dict[str, list[_Share]]) -> Table:
    rows = tuple((name or "–", *_sums(shares)) for name, shares in storeys.items() if shares and any(storeys))
    total = (Phrase("Total"), *_sums(chain(*storeys.values())))
    return Table(Phrase("Totals by storey"), (Phrase("Storey"), *_SUMS), (None, *_SUM_DECIMALS), rows, total)


def _call_off(storeys: dict[str, list[_Share]]) -> Table:
    rows = tuple(
        (name, mark.number, count, mark.diameter, mark.length_m, count * mark.length_m, _sums([(mark, count)])[-1])
        for name, shares in storeys.items()
        for mark, count in shares
    )
    return Table(Phrase("Marks by storey"), (Phrase("Storey"), *FIGURES), (None, *DECIMALS), rows)


def _mats(result: Result) -> Table:
    marks = [(alike[0].mat, alike[0].mark, len(alike)) for alike in by_mark(result.mats)]
    masses = [count * mass_of(mat.stock, mat.counts) for mat, _, count in marks]
    rows = tuple(
        (mat.stock.name, mark, count, mat.size[0] / METRE, mat.size[1] / METRE, mass)
        for (mat, mark, count), mass in zip(marks, masses, strict=True)
    )
    header = (Phrase("Mat"), Phrase("Mark"), Phrase("No."), Phrase("Length m"), Phrase("Width m"), "kg")
    total = (Phrase("Total"), "", len(result.mats), "", "", sum(masses))
    return Table(Phrase("Mats"), header, (None, 0, 0, 2, 2, 1), rows, total)


def _stock_mats(result: Result, cutting: list[Pattern]) -> Table:
    """Waste is all that is ordered and not cast in."""
    rows: list[tuple[Value, ...]] = []
    for stock in dict.fromkeys(pattern.stock for pattern in cutting):
        count = sum(pattern.times for pattern in cutting if pattern.stock == stock)
        gross, net = count * mass_of(stock), sum(placed.mass for placed in result.mats if placed.mat.stock == stock)
        name = f"{stock.name}, {MAT_STEEL}, {stock.size[0] / METRE:.2f} × {stock.size[1] / METRE:.2f} m"
        rows.append((name, count, gross, net, 100 * (1 - net / gross)))
    header = (Phrase("Mat"), Phrase("No."), Phrase("Ordered kg"), Phrase("Placed kg"), Phrase("Waste %"))
    return Table(Phrase("Stock mats to order"), header, (None, 0, 1, 1, 0), tuple(rows))


def _accessories(result: Result, names: Names) -> Table:
    sums: dict[tuple[str, str, float, str], float] = {}
    for detailed in result.details:
        for item in (item for item in detailed.cage.accessories if item.host in result.member):
            key = names.storey_of(detailed, item.host), item.name, round(item.height), item.unit
            sums[key] = sums.get(key, 0) + item.quantity
    order = {name: i for i, name in enumerate(names.storeys)}
    rows = tuple(
        (storey or "–", name, height or "", quantity, Phrase("pieces") if unit == "pcs" else unit)
        for (storey, name, height, unit), quantity in sorted(sums.items(), key=lambda item: order[item[0][0]])
    )
    header = (Phrase("Storey"), Phrase("Item"), Phrase("Height mm"), Phrase("Quantity"), Phrase("Unit"))
    return Table(Phrase("Accessories"), header, (None, None, 0, 0, None), rows)


def _tendons(result: Result) -> Table:
    counts: Counter[tuple[str, str, float, float, float]] = Counter()
    for detailed in result.details:
        for tendon in detailed.cage.tendons:
            length = float((((tendon.points[1:] - tendon.points[:-1]) ** 2).sum(axis=1) ** 0.5).sum())
            kind = Phrase("post-tensioned") if tendon.post_tensioned else Phrase("pretensioned")
            name = joined([detailed.task.part.label, kind], ", ")
            counts[name, tendon.steel, tendon.area, round(tendon.force / KN), round(length / METRE, 2)] += 1
    rows = tuple(
        (name, steel, count, area, force, length, count * length * METRE * area * STEEL_DENSITY)
        for (name, steel, area, force, length), count in counts.items()
    )
    header = (Phrase("Part"), Phrase("Steel"), Phrase("No."), "mm²", Phrase("Jack kN"), Phrase("Length m"), "kg")
    return Table(Phrase("Tendons, without lengths for stressing"), header, (None, None, 0, 0, 0, 2, 1), rows)
