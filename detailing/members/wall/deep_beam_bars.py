"""Choosing the bars of a wall's spans: their stirrups and their ties."""

from dataclasses import replace

import numpy as np

from detailing.bars.sets import BarSet, bar_area
from detailing.members.common.obstacles import Obstacles
from detailing.members.surface.meshes import Mesh
from detailing.members.wall.deep_beams import WallBeam, span_checks
from detailing.members.wall.layout import Layout
from detailing.members.wall.options import AIM, fits, sizes_of
from detailing.members.wall.pieces import WallBar
from detailing.members.wall.provided_steel import WallSteel
from detailing.members.wall.ties import ties_for
from detailing.reinforcement.rounding import rounded_down
from detailing.structure.ranges import length, overlap
from detailing.structure.system import Range
from detailing.units import Mm

_CLOSE = 100.0
_EVERYWHERE = np.outer([-np.inf, np.inf], np.ones(3))


def web_steel(beam: WallBeam) -> float:
    """mm²/mm of upright steel."""
    panel, span = beam.panel, beam.span
    if not span.is_beam:
        return max(beam.hanging(), panel.basis.code.walls.deep_beam_mesh(panel.t).value) if span.unseated else 0.0
    if panel.central:
        return 0.0
    z = 0.9 * beam.lever_arm(max(length(span.z) - panel.basis.cover - 40, 10), 0, span.is_cantilever)
    return float(panel.basis.code.shear.required_stirrups(beam.shear, z, panel.basis.steel, beam.cot(z)))


def web_of(layout: Layout, beam: WallBeam) -> Mesh:
    """The upright bars of a span: the thinnest that need not be close, unless the engineer gave the mesh."""
    vertical, panel = layout.vertical, layout.panel
    sizes = [
        size
        for size in sizes_of(panel)
        if size < vertical.diameter and not (layout.fixed.vertical or beam.span.unseated)
    ]
    for size in (*sizes, vertical.diameter):
        least = panel.basis.code.walls.min_vertical(0, panel.t, panel.basis.concrete, panel.basis.steel, False).value
        widest = vertical.spacing if layout.fixed.vertical else rounded_down(panel.faces * bar_area(size) / least, 25)
        mesh = Mesh(size, max(min(_stirrup_spacing(layout, beam, size), widest, max(vertical.spacing, 200)), 50))
        if mesh.spacing >= min(150, vertical.spacing):
            break
    return mesh


def _stirrup_spacing(layout: Layout, beam: WallBeam, size: Mm) -> Mm:
    panel, span = layout.panel, beam.span
    spacing = panel.faces * bar_area(size) / max(1.05 * web_steel(beam), 1e-9)
    if span.is_beam and not panel.central:
        rules = layout.basis.code.shear
        d = max(length(span.z) - (130 if span.is_cantilever else 40) - layout.basis.cover, 10)
        ratio = beam.shear / rules.strut(layout.basis.concrete, panel.t, 0.8 * d, beam.cot(0.8 * d)).value
        spacing = min(spacing, rules.max_spacing_along(length(span.z), d, size, ratio).value)
    return max(rounded_down(min(spacing, 1000), 25), 50.0)


def stronger(layout: Layout, x: Range, web: Mesh, used: float) -> Mesh:
    """Closer, and thicker where they would be too close. Among the bars of a pier they can only be closer."""
    if used <= AIM:
        return web
    panel, need = layout.panel, web.area * min(used, 3) / 0.9
    in_pier = any(overlap(pier, x) > 1 for pier in panel.piers)
    sizes = [d for d in sizes_of(panel) if d > web.diameter and fits(panel, d, layout.horizontal.diameter)]
    for size in (web.diameter, *(() if in_pier or layout.fixed.vertical else sizes)):
        spacing = min(rounded_down(bar_area(size) / need, 25), web.spacing)
        if spacing >= _CLOSE:
            break
    return Mesh(size, max(spacing, 50.0))


def ties_of(layout: Layout, beams: list[WallBeam], uprights: list[BarSet]) -> tuple[list[WallBar], list[float]]:
    """With the utilisation of each span's stirrups. More steel mends a tie's anchorage and cracks too."""
    more, shear = np.ones((len(beams), 2)), [0.0] * len(beams)
    if beams or len(layout.panel.slices) > 1:
        own = [bars for bars in uprights if bars.role == "starter"]
        layout = replace(layout, obstacles=layout.obstacles + Obstacles.of(own, _EVERYWHERE, sharp=True))
    ties = ties_for(layout, beams, more)
    for _ in range(4 if beams else 0):
        placed, before = WallSteel(beams[0].actions, [*layout.gathered(ties), *uprights]), more.copy()
        for k, beam in enumerate(beams):
            found = span_checks(beam, placed)
            shear[k] = max((check.utilisation for check in found.of_web), default=0.0)
            # More stirrups steepen the struts, which leaves less to anchor.
            loose = (min(check.utilisation**2, check.inputs.get("cot θ", 0)) for check in found.of_bottom)
            shear[k] = max([shear[k], *(used for used in loose if used > 1)])
            for top in (0, 1):
                used = max((check.utilisation for check in found[top]), default=0.0)
                more[k, top] *= min(max(used, 1.25), 2.0) if used > AIM else 1.0
        raised = ties if (more == before).all() else ties_for(layout, beams, more)
        if raised == ties:
            break
        ties = raised
    return ties, shear
