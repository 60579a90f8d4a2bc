"""The bars that tie the lowest lift to what it stands on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.members.column.bar_arrangement import Pattern, clearances, pattern_of
from detailing.members.column.joints import lap_places, within_lap_reach
from detailing.members.column.tie_shapes import Tie
from detailing.members.common.bent_legs import Leg, bend_legs
from detailing.members.common.surroundings import Surroundings
from detailing.members.task import Basis
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_up
from detailing.structure.system import Seat
from detailing.units import Floats, Mm

# Left free at the underside of a carrier whose bottom bars are placed later.
_BOTTOM_BARS = {"beam": 85.0, "slab": 50.0}
_EDGE_BARS = 20.0


@dataclass(frozen=True, eq=False)
class Foot:
    """The concrete under the lowest lift."""

    level: Mm
    seat: Seat
    cover: Mm
    around: Surroundings
    obstacles: Sequence[BarSet]
    basis: Basis

    @cached_property
    def reach(self) -> Mm:
        """From the foot down to the mesh that starters stand on."""
        bottom = self.level - self.seat.depth
        shafts = [bars.points[:, 2].min() + bars.offsets[:, 2].max() + bars.diameter / 2 for bars in self.obstacles]
        mesh = [z for z in shafts if bottom < z < bottom + min(self.seat.depth / 2, 200)]
        usual = bottom + self.cover + _BOTTOM_BARS.get(self.seat.kind, 60.0)
        return float((self.level - max(mesh, default=usual) + 0.01) // 5 * 5)

    def carries(self, plan: Any) -> bool:
        return bool(self.around.solid(self.level - self.cover, self.level - 1).contains(plan))

    def room(self, depth: Mm) -> Any:
        """Where bars have cover from the foot down to a depth."""
        solid = self.around.solid(self.level - depth - self.cover, self.level - 1)
        return solid.buffer(-self.cover, join_style="mitre") - self._cage_below(depth)

    def _cage_below(self, depth: Mm) -> Any:
        """In plan, the bars and ties of a column that this one stands on without being of its stack."""
        shadows = []
        for bars in self.obstacles:
            if bars.role in ("longitudinal", "tie") and bars.bounds()[1, 2] > self.level - depth:
                line = bars.shape.centre_line()[:, :2]
                for shift in np.unique(bars.offsets[:, :2].round(), axis=0):
                    shadows.append(shapely.LineString(line + shift).buffer(bars.diameter / 2, quad_segs=4))
        return shapely.union_all(shadows)


@dataclass(frozen=True, eq=False)
class Starter:
    diameter: Mm
    points: Floats
    """From the lower tip up to the foot."""
    mandrel: Mm
    anchored: Mm


def starters_for(pattern: Pattern, foot: Foot, clear_spacing: Mm) -> list[Starter | None]:
    """One beside each bar, standing on the mesh with a level leg unless the concrete is deep enough without."""
    sizes = pattern.diameters
    straight = rounded_up(bond_of(foot.basis, float(sizes.max())).straight.full)
    bent = foot.reach < straight or (foot.seat.kind == "footing" and foot.reach < 2 * straight)
    planned = foot.reach if bent else straight
    # Where the carrier narrows further down, as a wall under a slab does, the wider part alone may hold more of them.
    steps = foot.around.steps(foot.level - planned - foot.cover, foot.level - 100)
    options = []
    for depth in (planned, *(foot.level - z - foot.cover - _BOTTOM_BARS["slab"] for z in steps)):
        room = foot.room(depth) if depth > 0 else shapely.Polygon()
        places = _places(pattern, room, clear_spacing)
        options.append((np.flatnonzero(np.isfinite(places[:, 0])), depth, room, places))
        if len(options[-1][0]) == len(sizes):
            break
    kept, depth, room, places = max(options, key=lambda option: len(option[0]))
    bent = bent or depth < planned
    legs: list[Leg | None] = [None] * len(kept)
    if bent and len(kept):
        posts = places[kept], sizes[kept]
        # Inside the bars along the carrier's edges, unless the starters themselves stand further out.
        inner = room.buffer(-_EDGE_BARS).union(shapely.multipoints(posts[0]).convex_hull.buffer(sizes.max() / 2) & room)
        wide = foot.seat.kind == "footing"
        legs = bend_legs(*posts, -pattern.inward[kept], posts, inner, depth - sizes.max() / 2, foot.basis, wide=wide)
    starters: list[Starter | None] = [None] * len(places)
    for k, leg in zip(kept.tolist(), legs, strict=True):
        z = foot.level - (leg.reach if leg else depth)
        path = [*([(*places[k] + leg.run, z)] if leg else []), (*places[k], z)]
        starters[k] = Starter(sizes[k], np.array(path), leg.mandrel if leg else 0.0, leg.anchored if leg else depth)
    return starters


def _places(pattern: Pattern, room: Any, clear: Mm) -> Floats:
    """Beside each bar, or as near as the carrier's cover allows and a lap can span; NaN where neither."""
    places, sizes = lap_places(pattern, clear).copy(), pattern.diameters
    inner = room.buffer(1 - sizes.max() / 2)
    outside = np.flatnonzero(~shapely.contains_xy(inner, *places.T))
    places[outside] = np.nan
    for k in outside.tolist():
        options, others = within_lap_reach(pattern.xy[k], sizes[k]), np.arange(len(places)) != k
        options = options[shapely.contains_xy(inner, *options.T)]
        for xy in (pattern.xy, places):
            options = options[~(clearances(options, sizes[k], xy[others], sizes[others]) < clear).any(1)]
        options = options[pattern.admits(options, sizes[k])]
        places[k] = options[0] if len(options) else np.nan
    return places


def starter_ties(pattern: Pattern, starters: Sequence[Starter | None], foot: Foot) -> tuple[tuple[Tie, ...], list[Mm]]:
    """Hoops that hold the starters in a footing while it is cast, and their levels."""
    placed = [starter for starter in starters if starter]
    if foot.seat.kind != "footing" or len(placed) < len(starters):
        return (), []
    spec, xy = pattern.spec, np.array([starter.points[-1, :2] for starter in placed])
    inner = pattern_of(replace(spec, cover=spec.cover + np.floor(spec.corner * np.sqrt(0.5)) * (not spec.stagger)))
    hoops = (inner or pattern).plain_ties
    gaps = shapely.distance(shapely.MultiLineString([tie.line for tie in hoops]), shapely.points(xy))
    low = max(starter.points[-1, 2] + starter.mandrel / 2 + starter.diameter for starter in placed) + 30
    high = foot.level - foot.cover - 70
    if (gaps < (pattern.diameters + spec.wire.diameter) / 2 - 1).any() or high < low:
        return (), []
    return hoops, [high] if high - low < 100 else np.linspace(low, high, max(2, int((high - low) // 300) + 1)).tolist()
