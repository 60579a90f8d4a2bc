"""The steel that placed bars give a wall, with each bar's force growing from its ends."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from detailing.bars.sets import BarSet
from detailing.members.wall.actions import PierForces
from detailing.members.wall.bands import Bands
from detailing.members.wall.gaps import WallSpan
from detailing.members.wall.panel import Panel
from detailing.reinforcement.anchorage import Bond, bond_of, mesh_bond
from detailing.reinforcement.development import lap_length, lap_share
from detailing.reinforcement.placed_legs import Legs, developed_at, from_end, leg_rows, legs_along, table_of
from detailing.structure.ranges import length, middle
from detailing.structure.system import Range, Seat
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

_FROM_FOOT = threshold("wall_vertical_start")
_INTO_FLOOR = threshold("wall_bar_into_floor")
_POOR_BOND = 300.0  # EN 1992-1-1 Figure 8.2
_SHORT_OF_TIP = threshold("wall_tie_short_of_tip")


def legs_of(sets: Iterable[BarSet], axis: int, bond: Callable[[Mm], Bond]) -> Legs:
    """Those along x (0) or z (2), `at` the other of the two. The tails of a hoop lie beside its two sides."""
    return table_of(
        leg_rows(bars, leg, (axis, 2 - axis, 1), bond(bars.diameter))
        for bars in sets
        for _, leg in legs_along(bars, (axis,))[slice(1, 3) if len(bars.points) > 6 else slice(None)]
    )


def faces_of(panel: Panel, legs: Legs) -> list[Legs]:
    return [legs] if panel.central else [legs[legs["level"] < 0], legs[legs["level"] > 0]]


@dataclass(frozen=True, eq=False)
class Uprights:
    """In mm²/mm of both faces, taken as twice the weaker one, for each window."""

    present: Floats
    anchored: Floats
    """(levels, windows)."""
    y: Mm
    """From the middle plane to the bars' axis; negative for a central mesh that was pushed off the middle."""
    diameter: Mm
    spacing: Floats
    """The mean in each pier."""
    widest: Floats
    closest: Mm
    """The least mean distance between neighbours."""
    lanes: float
    """The bars in the piers, on one face."""


def upright_steel(actions: PierForces, legs: Legs) -> Uprights:
    """Starters and caps count for the bar that they lap with, and for no more than that bar."""
    panel, piers = actions.panel, np.array(actions.panel.piers)
    faces = faces_of(panel, legs)
    steel = np.zeros((len(faces), 4, len(actions.windows)))
    spacing, widest, closest = np.zeros(len(piers)), np.zeros(len(piers)), np.inf
    main = legs[(legs["role"] == "vertical") & (np.searchsorted(piers.ravel(), legs["at"]) % 2 == 1)]
    for face, bars in enumerate(faces):
        lanes = np.sort(bars[(bars["role"] == "vertical") & (bars["a"] < panel.z[0] + _FROM_FOOT)], order="at")
        areas = np.vstack([_anchored(panel, lanes, bars), lanes["area"]]) if len(lanes) else np.zeros((4, 0))
        for pier, (start, end) in enumerate(piers.tolist()):
            inside, windows = (lanes["at"] > start) & (lanes["at"] < end), actions.pier_of == pier
            x = lanes["at"][inside]
            gaps = np.diff(np.concatenate([[start], x, [end]]))
            low = 0.0, 0.0
            if len(x) and max(gaps[0], gaps[-1]) > 2 * panel.least_span_depth:
                low = panel.too_low_for_bars((start, x[0])), panel.too_low_for_bars((x[-1], end))
                gaps[[0, -1]] -= low
            spacing[pier] = max(spacing[pier], np.ptp(x) / (len(x) - 1) if len(x) > 1 else min(gaps.max(), end - start))
            widest[pier] = max(widest[pier], gaps.max())
            if len(x):
                # Each bar serves the wall up to halfway to its neighbours.
                borders = np.concatenate([[start], (x[:-1] + x[1:]) / 2, [end]])
                covered = np.diff(np.clip(borders, *actions.windows[windows].T[..., None]), axis=1) / np.diff(borders)
                steel[face][:, windows] = areas[:, inside] @ covered.T / np.diff(actions.windows[windows])[:, 0]
                if any(low):
                    # Concrete too low for a bar asks for no minimum steel. Its forces still count.
                    own = actions.windows[windows]
                    barred = np.diff(own.clip(start + low[0], end - low[1]))[:, 0]
                    steel[face][3, windows] *= np.diff(own)[:, 0] / np.maximum(barred, panel.t)
                closest = min(closest, ((x[2:] - x[:-2]) / 2).min(initial=np.inf))
    both = steel.min(axis=0) * len(faces)
    y = float(main["area"] @ np.abs(main["level"]) / main["area"].sum()) if len(main) else 0.0
    y = float(-round(y) if panel.central else np.floor(y + 0.01))
    diameter = float((main["diameter"] ** 2).sum() / main["diameter"].sum()) if len(main) else 0.0
    return Uprights(both[3], both[:3], y, diameter, spacing, widest, float(closest), len(main) / len(faces))


def _anchored(panel: Panel, lanes: Legs, bars: Legs) -> Floats:
    """(levels, lanes): the area that can yield at the foot, at mid-height and under the floor."""
    foot, cover = panel.z[0], panel.basis.cover
    others = bars[(bars["role"] == "starter") | (bars["role"] == "edge")]
    nearest = np.abs(others["at"][:, None] - lanes["at"]).argmin(axis=1)
    mate = lanes[nearest]
    apart = np.hypot(others["at"] - mate["at"], others["level"] - mate["level"])
    overlap = np.minimum(others["b"], mate["b"]) - np.maximum(others["a"], mate["a"])
    lap = lap_length(panel.basis.code, overlap, apart, others["diameter"], mate["diameter"])
    # A starter nearer the middle than its bar has less of a lever.
    outward = -1 if panel.central else 1
    lever = (panel.t / 2 + outward * np.abs(others["level"])) / (panel.t / 2 + outward * np.abs(mate["level"]))
    passed = others["area"] * np.minimum(lever, 1) * lap_share(lap, others["lap"])

    # Where no floor is cast round the bars, loads have spread over the section one thickness below the top.
    heads = np.where(
        lanes["b"] > panel.soffit + _INTO_FLOOR, panel.soffit, np.maximum(lanes["b"] + cover - panel.t, foot)
    )
    levels = np.array([np.full(len(lanes), foot), (foot + heads) / 2, heads])
    below, above = from_end(lanes, 0, levels - lanes["a"]), from_end(lanes, 1, lanes["b"] - levels)
    from_below, from_above = np.zeros((2, *levels.shape))
    starts = others["a"] < foot
    seat = _seat_kinds(panel, others["at"], lambda seat: seat.kind == "wall")
    into_seat = foot - others["a"]
    # A straight starter in the wall below laps with that wall's bars.
    in_seat = np.where(seat & others["tips"][:, 0], lap_share(into_seat, others["lap"]), from_end(others, 0, into_seat))
    caps = ~starts & (others["b"] > levels[2, nearest])
    over = from_end(others, 1, others["b"] - levels[2, nearest])
    # A kerb is too low for a lap. A starter that rises about as far as its bar needs none.
    tall = others["b"] > mate["b"] - 2 * panel.basis.options.bars.length_step_mm
    alone = others["area"] * np.minimum(lever, 1) * from_end(others, 1, others["b"] - levels[:, nearest]) * tall
    np.add.at(from_below.T, nearest, (np.minimum(np.maximum(passed, alone), others["area"] * in_seat) * starts).T)
    # A U-bar at a lower edge anchors the bar higher up.
    loops = ~starts & ~others["tips"][:, 0] & (others["a"] < foot + 2 * cover)
    held = others["area"] * from_end(others, 0, levels[:, nearest] - others["a"])
    np.add.at(from_below.T, nearest, (np.minimum(passed, held) * loops).T)
    np.add.at(from_above.T, nearest, (np.minimum(passed, others["area"] * over) * caps)[:, None])
    # A foundation that is not modelled is taken to have starters, and so is a precast panel's joint.
    unseen = _seat_kinds(panel, lanes["at"], lambda seat: not seat.part or (panel.on_joints and seat.depth <= 0))
    from_below += lanes["area"] * unseen
    area = lanes["area"]
    return np.asarray(np.minimum(np.minimum(area * below + from_below, area * above + from_above), area))


def _seat_kinds(panel: Panel, x: Floats, chosen: Callable[[Seat], bool]) -> Bools:
    ends = np.reshape([stretch for stretch, seat in panel.seats if chosen(seat)], (-1, 2, 1))
    return np.asarray(((ends[:, 0] <= x) & (x <= ends[:, 1])).any(axis=0))


@dataclass(frozen=True)
class TieSteel:
    """The bars of a tie."""

    area: float
    z: Mm
    at_faces: float
    """The area anchored behind the weaker support."""
    anchored: float
    """And that at the middle of the span."""
    diameter: Mm
    count: int


@dataclass(frozen=True, eq=False)
class WallSteel:
    actions: PierForces
    sets: Sequence[BarSet]

    @cached_property
    def upright_legs(self) -> Legs:
        return legs_of(self.sets, 2, partial(bond_of, self.actions.panel.basis))

    @cached_property
    def level_legs(self) -> Legs:
        """Only the bars near the top of the pour have poor bond."""
        panel = self.actions.panel
        good, poor = (legs_of(self.sets, 0, partial(bond_of, panel.basis, good=good)) for good in (True, False))
        return np.where((good["at"] > panel.soffit - _POOR_BOND) | (good["role"] == "trimming"), poor, good)

    def across(self, bands: Bands) -> Floats:
        """mm²/mm of anchored level steel in each band, as twice that of the weaker face."""
        panel, legs = self.actions.panel, self.level_legs
        x, cut = np.unique(bands.x, return_inverse=True)
        found = []
        for side in (0,) if panel.central else (-1, 1):
            face = legs[legs["level"] * side >= 0]
            place, leg = np.nonzero((face["a"] < x[:, None]) & (x[:, None] < face["b"]))
            areas = np.zeros((len(x), len(face)))
            if len(leg):
                # A closed hoop is anchored round the bars in its corners, as any stirrup is.
                share = np.maximum(developed_at(panel.basis.code, face, leg, x[place]), face["role"][leg] == "tie")
                areas[place, leg] = share * face["area"][leg]
            areas *= np.where(face["level"] == 0, 1, panel.faces)
            found.append((areas[cut] * bands.weights(face["at"]) * bands.holds(face["at"], face["at"])).sum(axis=1))
        return np.asarray(np.min(found, axis=0) / bands.depth)

    def starters(self, x: Range) -> float:
        """mm²/mm that are anchored on both sides of the foot."""
        legs, foot = self.upright_legs, self.actions.panel.z[0]
        legs = legs[(legs["a"] < foot) & (legs["b"] > foot) & (legs["at"] > x[0]) & (legs["at"] < x[1])]
        shares = np.minimum(from_end(legs, 0, foot - legs["a"]), from_end(legs, 1, legs["b"] - foot))
        return float(legs["area"] @ shares) / length(x)

    @cached_property
    def uprights(self) -> Uprights:
        return upright_steel(self.actions, self.upright_legs)

    def horizontals(self, x: Mm, z: Range) -> tuple[float, Mm, Mm]:
        """Across an upright line: mm²/mm of both faces, the mean spacing and the largest diameter."""
        legs = self.level_legs
        legs = legs[np.isin(legs["role"], ("horizontal", "tie")) & (legs["a"] < x) & (x < legs["b"])]
        legs = legs[(legs["at"] > z[0]) & (legs["at"] < z[1])]
        faces, areas, counts = faces_of(self.actions.panel, legs), [], []
        for face in faces:
            face = np.sort(face, order="at")
            lanes = face[np.diff(face["at"], prepend=-np.inf) > 2.5 * face["diameter"]]
            areas.append(lanes["area"].sum())
            counts.append(len(lanes))
        spacing = length(z) / min(counts) if min(counts) else length(z)
        return float(min(areas) * len(faces) / length(z)), spacing, float(legs["diameter"].max(initial=0))

    def hooped_length(self, pier: Range) -> Mm:
        """The concrete that the shortest hoop in a pier holds together; 0 if it has none."""
        legs, x, (low, high) = self.level_legs, middle(pier), self.actions.panel.clear_height(pier)
        legs = legs[
            (legs["role"] == "tie") & (legs["a"] < x) & (x < legs["b"]) & (low < legs["at"]) & (legs["at"] < high)
        ]
        return float((legs["b"] - legs["a"]).min()) + 2 * self.actions.panel.basis.cover if len(legs) else 0.0

    def stirrups(self, span: WallSpan) -> tuple[float, Mm, Mm]:
        """Through a span's mid-depth: mm²/mm, the mean spacing and the least diameter."""
        legs, z = self.upright_legs, middle(span.z)
        legs = legs[np.isin(legs["role"], ("vertical", "stirrup")) & (legs["a"] < z) & (z < legs["b"])]
        legs = legs[(legs["at"] > span.x[0]) & (legs["at"] < span.x[1])]
        lanes = min(len(face) for face in faces_of(self.actions.panel, legs))
        return (
            float(legs["area"].sum()) / length(span.x),
            length(span.x) / max(lanes, 1),
            legs["diameter"].min(initial=50),
        )

    def chord(self, span: WallSpan, top: bool, tail: Mm = 0.0) -> TieSteel:
        """The bars that run the whole span in its upper or lower half, and `tail` beyond its supports."""
        trimming = (bars for bars in self.sets if bars.role == "trimming")
        legs = legs_of(trimming, 0, lambda size: tie_bond(self.actions.panel, span, size, top))
        first, last = (
            x + way * (-max(tail, 0) if s else _SHORT_OF_TIP)
            for x, way, s in zip(span.x, (1, -1), span.supports, strict=True)
        )
        legs = _lapped_through(self.actions.panel, legs[legs["a"] <= first], legs[legs["a"] > first], last)
        half = (middle(span.z), span.z[1]) if top else (span.z[0], middle(span.z))
        legs = legs[(legs["at"] > half[0]) & (legs["at"] <= half[1])]
        if not len(legs):
            return TieSteel(0.0, span.z[top], 0.0, 0.0, 8.0, 0)
        behind = span.x[0] - legs["a"], legs["b"] - span.x[1]
        held = [end for end in (0, 1) if span.supports[end]]
        at_faces, anchored = (
            float(legs["area"] @ np.min([from_end(legs, end, behind[end] + more) for end in held], axis=0))
            for more in (0, length(span.x) / 4)
        )
        area, diameter = float(legs["area"].sum()), float(legs["diameter"].max())
        return TieSteel(area, float(legs["area"] @ legs["at"] / area), at_faces, anchored, diameter, len(legs))


def _lapped_through(panel: Panel, bars: Legs, later: Legs, last: Mm) -> Legs:
    """Those that reach `last`, alone or through full laps with `later` ones. Each of these serves one bar."""
    for piece in np.sort(later, order="a")[:, None]:
        apart = np.hypot(bars["at"] - piece["at"], bars["level"] - piece["level"])
        lap = lap_length(panel.basis.code, bars["b"] - piece["a"], apart, bars["diameter"], piece["diameter"])
        joins = (bars["b"] < min(last, piece["b"][0])) & (bars["diameter"] == piece["diameter"])
        joins &= (lap_share(lap, bars["lap"]) >= 1) & (apart < 2 * piece["diameter"])
        if joins.any():
            k = int(np.where(joins, apart, np.inf).argmin())
            bars["b"][k], bars["ends"][k, 1] = piece["b"][0], piece["ends"][0, 1]
    return bars[bars["b"] >= last]


def tie_bond(panel: Panel, span: WallSpan, diameter: Mm, top: bool) -> Bond:
    """Only the bottom bars of a span at the foot lie low in the pour."""
    return mesh_bond(panel.basis, diameter, int(top or not span.unseated), max(length(panel.z), 1000.0))
