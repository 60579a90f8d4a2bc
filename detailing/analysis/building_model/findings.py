"""What the building's model has to say besides the forces: its assumptions, where it is no guide, and its shape."""

import numpy as np

from detailing.analysis.building_model.columns import ColumnBody
from detailing.analysis.building_model.footings import settles_alike
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.building_model.second_order import swaying_columns
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.building_model.walls import ShellBody
from detailing.analysis.combinations import combinations
from detailing.analysis.envelopes import Effects
from detailing.analysis.forces import ModelShape
from detailing.phrases import Phrase
from detailing.structure.system import WallPanel
from detailing.thresholds import threshold
from detailing.units import KN, Ints

_NEGLIGIBLE = threshold("negligible_uplift") * KN


def note_stability(stability: Stability, response: Response) -> None:
    loaded, cases = stability.model.loaded, combinations(response.cases, stability.model.loaded.code)
    if len(stability.model.footings) > 1 and settles_alike(loaded):
        loaded.notes.assume(
            Phrase("Footings are taken to settle alike. Give soil.bedding_kN_m3 to have the differences.")
        )
    if loaded.building.settings.stability.braced is None and swaying_columns(stability).any():
        text = Phrase("Columns that walls do not brace are designed to sway; if they are braced, set stability.braced.")
        loaded.notes.assume(text)
    if any(stack.seat.kind == "ground" and not stack.lifts[0].member.foot for stack in loaded.structure.columns):
        loaded.notes.assume(
            Phrase("Where no foundation is modelled, columns are taken as fixed at the foot and walls as pinned.")
        )
    if stability.held_outside.any():
        loaded.notes.assume(
            Phrase("The floors are stated to be braced. What braces them is not in the model, nor checked.")
        )
    for body in (body for body in stability.masonry if body.braces):
        if (shear := float(Effects(cases, body.racking_force(response.solution)).magnitude())) > _NEGLIGIBLE:
            text = Phrase(
                "Masonry braces the building, and is not checked for it. Its design shears: {names}.", names=""
            )
            wall = body.wall.member
            loaded.notes.assume(text, wall, f"{wall.name or wall.id} {shear / KN:.0f} kN")
    flexible = stability.too_flexible()
    # A pinned column that leans too far has only the columns of a sway frame to rely on.
    framed = np.isin(stability.floors, stability.floors[swaying_columns(stability)])
    loose = stability.mechanisms | (
        flexible & stability.is_column & ~framed & (stability.floors >= 0) & ~stability.bends
    )
    for row, (part, number) in enumerate(stability.storeys):
        member = part.member if isinstance(part, WallPanel) else part.lifts[number].member
        carries_floor = stability.floors[row].max() >= 0
        if loose[row].any() and member.is_member and not getattr(member, "stands_alone", False):
            text = Phrase("Nothing holds it against sway. If the storey is braced, set stability.braced.")
            loaded.notes.withhold(text, part.id)
        elif stability.mechanisms[row].any() and carries_floor:
            text = Phrase("Nothing in the model braces these, so check what keeps them upright: {names}.", names="")
            loaded.notes.assume(text, member)
        elif isinstance(part, WallPanel) and member.is_member and carries_floor and flexible[row, 0]:
            text = Phrase("It braces a building that is too flexible for a linear analysis. Add or lengthen walls.")
            loaded.notes.withhold(text, part.id)


def model_shape(model: BuildingModel, response: Response) -> ModelShape | None:
    shown = [number for number, case in enumerate(response.cases) if case.axis and not case.name]
    solution = np.column_stack([response.total(model.loaded.code, "characteristic"), response.solution[:, shown]])
    lines, parts, moved = [], list[str](), []
    for key, body in model.uprights.items():
        if isinstance(body, ColumnBody):
            points = body.frame.nodes
            pairs: Ints = np.column_stack([np.arange(len(points) - 1), np.arange(1, len(points))])
        elif isinstance(body, ShellBody):
            nodes, pairs = body.shell.wireframe()
            points = body.wall.frame.to_model(np.insert(nodes, 1, 0, axis=1) + np.array([0, 0, body.levels[0]]))
        else:
            continue
        lines.append(points[pairs])
        parts += [key] * len(pairs)
        moved.append(body.motion(points).under(solution)[:, pairs, :3].astype(np.float32))
    if not lines:
        return None
    names = combinations(response.cases, model.loaded.code).names
    displacements = dict(zip(("gravity", *(names[k] for k in shown)), np.concatenate(moved, axis=1), strict=True))
    return ModelShape(model.count, np.concatenate(lines), tuple(parts), displacements)
