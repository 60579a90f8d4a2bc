"""Every check of a beam line, before it is shared out among the members."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from detailing.bars.sets import BarSet
from detailing.members.beam.checks.bending import Resistances, chord_ratings, steel_ratings
from detailing.members.beam.checks.cover_and_spacing import fit_ratings
from detailing.members.beam.checks.crack_width import BeamSls
from detailing.members.beam.checks.deflection import Deflections
from detailing.members.beam.checks.flanges import FlangeSteel, flange_trusses
from detailing.members.beam.checks.haunches import haunch_ratings
from detailing.members.beam.checks.laps import lap_ratings
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.checks.openings import opening_cover, opening_ratings
from detailing.members.beam.checks.provided_stirrups import Stirrups
from detailing.members.beam.checks.rating import Rating
from detailing.members.beam.checks.shear import Web, hanger_ratings, side_bar_ratings
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.stress_field import COT_CAPS, Truss


@dataclass(frozen=True, eq=False)
class Assessment:
    bars: Sequence[BarSet]
    state: Resistances
    web: Web
    strength: tuple[Rating, ...]
    """The checks that depend on the struts' angle."""

    @property
    def truss(self) -> Truss:
        return self.web.truss

    @cached_property
    def service(self) -> BeamSls:
        return BeamSls(self.state)

    @cached_property
    def flanges(self) -> list[FlangeSteel]:
        return [FlangeSteel(truss, self.bars) for truss in flange_trusses(self.state, self.truss)]

    @cached_property
    def deflections(self) -> list[Rating]:
        return list(Deflections(self.service).ratings())

    @cached_property
    def ratings(self) -> list[Rating]:
        return [
            *self.strength,
            *hanger_ratings(self.web.stirrups),
            *haunch_ratings(self.state.rebars, self.bars),
            *opening_cover(self.state.demands, self.bars),
            *(rating for flange in self.flanges for rating in flange.ratings()),
            *(found.rating for found in self.service.ratings()),
            *self.deflections,
            *steel_ratings(self.state),
            *self.web.detailing_ratings(),
            *lap_ratings(self.state.rebars, self.web.stirrups),
            *side_bar_ratings(self.state, self.truss),
            *fit_ratings(self.state.rebars),
        ]


def assess(demands: Demands, bars: Sequence[BarSet]) -> Assessment:
    """Any stress field that the bars carry proves the beam, so steeper ones are tried where the usual one fails.

    If all fail, the one that comes clearly nearest tells why.
    """
    stirrups = Stirrups(demands, bars)
    state = Resistances(LongitudinalBars(demands, bars), stirrups.spacing_at)
    tried = []
    for cap in COT_CAPS:
        web = Web(state.truss(cap), stirrups)
        strength = (*chord_ratings(state, web.truss), *web.stirrup_ratings(), *web.strut_ratings())
        strength += tuple(opening_ratings(state, web))
        tried.append(Assessment(bars, state, web, strength))
        if all(rating.holds for rating in tried[-1].strength):
            return tried[-1]
    return min(tried, key=lambda one: round(max(float(r.utilisation.max(initial=0.0)) for r in one.strength), 1))
