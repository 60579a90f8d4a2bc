"""Shear, torsion and hangers, from the placed stirrups."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from detailing.codes import ClauseValue
from detailing.members.beam.checks.bending import Resistances
from detailing.members.beam.checks.provided_stirrups import Stirrups
from detailing.members.beam.checks.rating import Places, Rating, enlarged, places_of, some
from detailing.members.beam.demands.spans import Span
from detailing.members.beam.demands.stations import integral, peak_of
from detailing.members.beam.demands.stress_field import Truss
from detailing.members.beam.demands.transverse import moments_over_walls
from detailing.members.task import Basis
from detailing.phrases import Phrase
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Floats

_OFFSETS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])[:, None] / 8  # of the way to the next station
_WINDOW = threshold("stirrup_averaging_length")


@dataclass(frozen=True, eq=False)
class Web:
    """The stress field against the stirrups. Both are averaged over the stretch that one strut meets."""

    truss: Truss
    stirrups: Stirrups

    @cached_property
    def window(self) -> tuple[Floats, Floats]:
        """Of all that are centred nearer to a station than to the next, the one with the least reserve."""
        truss, demands = self.truss, self.truss.demands
        gaps = np.diff(demands.x) * (np.diff(demands.half_of) == 0)
        low, high = self._windows(demands.x + _OFFSETS * np.where(_OFFSETS < 0, np.append(0, gaps), np.append(gaps, 0)))
        needed = self._mean(truss.stirrup_steel, (low, high))
        worst = (needed / np.maximum(self.stirrups.steel(low, high)[0], 1e-9)).round(6).argmax(axis=0)[None]
        return np.take_along_axis(low, worst, 0)[0], np.take_along_axis(high, worst, 0)[0]

    def _windows(self, middle: Floats) -> tuple[Floats, Floats]:
        demands = self.truss.demands
        # The cover at a free end holds no stirrup, and needs none.
        bare = np.array([[support is None for support in span.supports] for span in demands.spans])
        ends = np.array([span.x for span in demands.spans]) + bare * (1, -1) * min(demands.basis.cover + 25, 49)
        start, end = ends[demands.span_of].T
        for first, last in self._pierced:
            before = demands.x < (first + last) / 2
            start, end = np.where(before, start, np.maximum(start, last)), np.where(before, np.minimum(end, first), end)
        length = np.minimum(_WINDOW * self.truss.z, end - start)
        low = np.clip(middle - length / 2, start, end - length)
        return low, low + length

    @property
    def _pierced(self) -> list[Range]:
        """The stretches that the checks of openings answer for. A station in one takes the web beside it."""
        stretches: list[Range] = []
        for before, opening in pairwise([None, *self.truss.demands.openings]):
            assert opening
            joins = before is not None and before.span is opening.span and before.disturbed[1] > opening.disturbed[0]
            stretches.append((stretches.pop()[0] if joins else opening.x[0], opening.x[1]))
        return stretches

    def _mean(self, values: Floats, window: tuple[Floats, Floats] | None = None) -> Floats:
        demands, (low, high) = self.truss.demands, window or self.window
        mean = np.empty_like(low)
        for rows in demands.rows:
            x, own = demands.x[rows], values[rows]
            a, b = np.clip(low[..., rows], x[0], x[-1]), np.clip(high[..., rows], x[0], x[-1])
            mean[..., rows] = (_area_up_to(b, x, own) - _area_up_to(a, x, own)) / (b - a)
        return mean

    @cached_property
    def placed(self) -> Floats:
        return self.stirrups.steel(*self.window)

    @cached_property
    def needed(self) -> Floats:
        """mm²/mm of all legs."""
        return self._mean(self.truss.stirrup_steel)

    @cached_property
    def resistance(self) -> ClauseValue:
        basis = self.truss.demands.basis
        return basis.code.shear.with_stirrups(self.placed[0], self.truss.z, basis.steel, self.truss.cot)

    @cached_property
    def acting(self) -> Floats:
        return self.needed * self.truss.z * self.truss.cot * self.truss.demands.basis.steel.f_yd

    @cached_property
    def places(self) -> Places:
        return Places(self.truss.demands.span_of, self.truss.demands.x)

    def strut_ratings(self) -> Iterator[Rating]:
        truss, places = self.truss, self.places
        yield places.resisted(Phrase("Web crushing"), truss.demands.shear, truss.strut, "kN", _larger_web)
        if truss.torsion_steel.any():
            both = truss.strut_utilisation(truss.cot)
            yield places.required(Phrase("Web crushing with torsion"), both, 1.0, "", _larger_web)
            if truss.sideways_shear.any():
                inputs = {"η_z": both.value, "η_y": truss.sideways_strut_ratio}
                rule = ClauseValue(both.value + truss.sideways_strut_ratio, truss.strut.clause, "η_z + η_y", inputs)
                yield places.required(Phrase("Web crushing with sideways shear"), rule, 1.0, "", _larger_web)

    def stirrup_ratings(self) -> Iterator[Rating]:
        truss, demands = self.truss, self.truss.demands
        places, twisted = self.places, bool(truss.torsion_steel.any())
        name = Phrase("Stirrups for shear and torsion") if twisted else Phrase("Stirrups for shear")
        yield places.resisted(name, self.acting, self.resistance, "kN", _more_stirrups)
        if truss.transverse_steel.any():
            bending, torsion = self._mean(truss.transverse_steel), self._mean(truss.torsion_steel)
            rule = _transverse_rule(demands.basis, bending, torsion, truss.z)
            yield places.required(Phrase("Bending across the web"), rule, self.placed[1], "mm²/m", _more_stirrups)
        yield from self._over_walls()
        if truss.ledge_steel.any():
            lifting, torsion = self._mean(truss.ledge_steel), self._mean(truss.torsion_steel)
            clause, inputs = demands.basis.code.strut_and_tie.tie_clause, {"a_sw,h": lifting, "a_sw,T": torsion}
            rule = ClauseValue(lifting + torsion, clause, "a_sw,h + a_sw,T", inputs)
            yield places.required(Phrase("Stirrups that lift a ledge"), rule, self.placed[1], "mm²/m", _more_stirrups)
        if twisted:
            twist, sideways = self._mean(truss.twist_steel), self._mean(truss.sideways_steel)
            inputs = {"a_sw,T": twist, "a_sw,y": sideways}
            rule = ClauseValue(twist + sideways, demands.basis.code.torsion.clause, "a_sw,T + a_sw,y", inputs)
            yield places.required(Phrase("Closed stirrups for torsion"), rule, self.placed[1], "mm²/m", _more_stirrups)

    def _over_walls(self) -> Iterator[Rating]:
        """No station lies on a wall between two spans."""
        demands = self.truss.demands
        for x, moment in moments_over_walls(demands):
            row, f_yd = int(np.abs(demands.x - sum(x) / 2).argmin()), demands.basis.steel.f_yd
            span, z = demands.spans[demands.span_of[row]], self.truss.z[[row]]
            if not span.bedded:
                rule = _transverse_rule(demands.basis, moment / (z * f_yd), 0 * z, z)
                at = places_of([(span.index, sum(x) / 2)])
                placed = self.stirrups.outer_leg(x, span.profile.web_width)
                yield at.required(Phrase("Bending across the web"), rule, placed, "mm²/m", _more_stirrups)

    def detailing_ratings(self) -> Iterator[Rating]:
        truss, demands, basis = self.truss, self.truss.demands, self.truss.demands.basis
        rules, places = basis.code.shear, self.places
        least = truss.minimum_stirrups
        yield places.at_least(Phrase("Minimum shear reinforcement"), least, self.placed[0], "mm²/m", _more_stirrups)

        x, spacing, diameter = self.stirrups.spacings
        rows = np.searchsorted((demands.x[1:] + demands.x[:-1]) / 2, x)
        at, closer = Places(demands.span_of[rows], x), Phrase("Set the stirrups closer, or use thicker ones.")
        most = rules.max_spacing_along(demands.height[rows], truss.d[rows], diameter, truss.strut_ratio[rows])
        yield at.at_most(Phrase("Stirrup spacing"), spacing, most, "mm", closer)
        if (twisted := np.isfinite(truss.torsion_spacing[rows])).any():
            clause = basis.code.torsion.max_stirrup_spacing(1.0, 1.0)
            rule = ClauseValue(truss.torsion_spacing[rows][twisted], clause.clause)
            yield at[twisted].at_most(Phrase("Stirrup spacing for torsion"), spacing[twisted], rule, "mm", closer)

        # Where a girder's web is widened, its outer legs stand that much further apart.
        across = np.array([self.stirrups.widest_across(span) - span.profile.web_width for span in demands.spans])
        # The limit spreads the struts over the web, and a beam that lies on walls all along has none.
        across = (across[demands.span_of] + demands.web_width) * demands.shear.any()
        most = rules.max_spacing_across(demands.height, truss.d, truss.strut_ratio)
        yield places.at_most(Phrase("Distance between stirrup legs"), across, most, "mm", Phrase("Add legs."))


def hanger_ratings(stirrups: Stirrups) -> Iterator[Rating]:
    demands = stirrups.demands
    if not (hung := demands.suspended):
        return
    middles = np.array([sum(h.x) / 2 for h in hung])
    places = Places(demands.span_of[np.abs(demands.x - middles[:, None]).argmin(axis=1)], middles)
    # Where the zones of two beams overlap, their stirrups are shared.
    zones = [[o for o in hung if o.zone[0] < h.zone[1] and h.zone[0] < o.zone[1]] for h in hung]
    forces = np.array([sum(o.force for o in near) for near in zones])
    reach = [(min(o.zone[0] for o in near), max(o.zone[1] for o in near)) for near in zones]
    area = np.array([stirrups.hanger_area(zone) for zone in reach])
    rule = demands.basis.code.strut_and_tie.hangers(area, demands.basis.steel)
    advice = Phrase("Allow thicker stirrups, or deepen the beam where the other hangs in it.")
    yield places.resisted(Phrase("Hanger stirrups"), forces, rule, "kN", advice)


def _area_up_to(end: Floats, x: Floats, values: Floats) -> Floats:
    total = integral(x, values)
    last = x.searchsorted(end, "right") - 1
    return np.asarray(total[last] + (end - x[last]) * (values[last] + np.interp(end, x, values)) / 2)


def _transverse_rule(basis: Basis, bending: Floats, torsion: Floats, z: Floats) -> ClauseValue:
    """The level legs of the outer stirrup are the tie of a strut-and-tie model across the web."""
    f_yd = basis.steel.f_yd
    inputs: dict[str, Floats | float] = {"m": bending * z * f_yd, "z": z, "f_yd": f_yd, "a_sw,T": torsion}
    return ClauseValue(bending + torsion, basis.code.strut_and_tie.tie_clause, "m / (z · f_yd) + a_sw,T", inputs)


def side_bar_ratings(state: Resistances, truss: Truss) -> Iterator[Rating]:
    """The chords are verified for all the tension that torsion brings; side bars spread it round the tube."""
    demands, rebars = state.demands, state.rebars
    code, places = demands.basis.code, Places(demands.span_of, demands.x)
    if (twisted := demands.torsion > 0).any():
        # Side bars end a little short of supports and of the hooks at a tip.
        start, end = np.array([span.x for span in demands.spans])[demands.span_of[twisted]].T
        x = np.clip(
            demands.x[twisted], np.minimum(start + 300, (start + end) / 2), np.maximum(end - 300, (start + end) / 2)
        )
        levels = np.sort(np.where(rebars.present(x), rebars.z, np.nan), axis=1)
        gaps = np.nan_to_num(np.diff(levels, axis=1, append=np.nan)).max(axis=1, initial=0.0)
        rule, advice = ClauseValue(code.torsion.max_bar_spacing, code.torsion.clause), Phrase("Add side bars.")
        yield places[twisted].at_most(Phrase("Spacing of torsion bars"), gaps, rule, "mm", advice)
    if truss.corner_force.any():
        rows = np.array([rows.start + peak_of(truss.corner_force[rows]) for rows in demands.rows])
        pair = 2 * np.pi / 4 * rebars.diameter**2 * state.anchored[state.grid[rows]] * (rebars.count >= 2)
        area = np.min([(pair * on).max(axis=1, initial=0.0) / 2 for on in rebars.on], axis=0)
        rule = some(ClauseValue(truss.corner_force, code.bending.clause), rows)
        at = places_of([(int(demands.span_of[row]), demands.x[row]) for row in rows])
        force = area * demands.basis.steel.f_yd
        yield at.required(Phrase("Corner bars for sideways bending"), rule, force, "kN", Phrase("Widen the beam."))


def _more_stirrups(span: Span, ratio: float) -> str:
    return Phrase("Use thicker or closer stirrups, or more legs.")


def _larger_web(span: Span, ratio: float) -> str:
    return Phrase(
        "Widen the web to {b:.0f} mm, deepen the beam to {h:.0f} mm, or use stronger concrete.",
        b=enlarged(span.profile.web_width, ratio),
        h=enlarged(span.profile.height, ratio),
    )
