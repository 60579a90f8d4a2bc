"""Membrane forces and moments together, as the moments that each layer's bars must resist.

About the compressed face, a tension n adds n·h/2 to the moment. That is exact with bending, and up to a fifth too much
in pure tension. Compression relieves no bar. It is charged to the concrete, by the moment about the bars in tension.
"""

import numpy as np
from scipy import sparse

from detailing.analysis.envelopes import Effects, Situation
from detailing.analysis.forces import SlabForces
from detailing.units import Floats

_WITH_TWIST = np.array([[1.0, 0, 1, 0], [0, 1, 0, 1], [1, 1, -1, -1]])
"""From a tensor to m_x and m_y, first plus and then minus m_xy."""


def membrane_at_nodes(forces: SlabForces) -> Effects | None:
    """(n, 3): the mean of the triangles round each node, by their areas."""
    if forces.membrane is None:
        return None
    sides = forces.nodes[forces.triangles[:, 1:]] - forces.nodes[forces.triangles[:, :1]]
    areas, count = np.abs(np.linalg.det(sides)), len(forces.triangles)
    weights = sparse.csr_array(
        (areas.repeat(3), (forces.triangles.ravel(), np.arange(count).repeat(3))), shape=(len(forces.nodes), count)
    )
    mean = sparse.diags_array(1 / weights.sum(axis=1).clip(1e-9)) @ weights
    return forces.membrane.mapped(lambda n: np.array([mean @ case for case in n]))


def layer_moments(
    moments: Effects, membrane: Effects | None, lever: Floats, situation: Situation, twists: bool = True
) -> Floats:
    """(places, face, axis), from tensors (places, 3), each under its worst pattern. Negative where nothing pulls.

    They are taken about a level that lies `lever` from the middle, towards the compressed face.
    """
    least, most = _with_twist(moments, situation, twists)
    faces = [most, -least]
    for face, sign in enumerate((1, -1) if membrane else ()):
        assert membrane
        pulled = Effects(moments.cases, sign * moments.values + membrane.values * lever[:, None])
        faces[face] = np.maximum(faces[face], _with_twist(pulled, situation, twists)[1])
    return np.stack(faces, axis=1)


def _with_twist(tensors: Effects, situation: Situation, twists: bool = True) -> tuple[Floats, Floats]:
    """(places, axis): the least m − |m_xy| and the greatest m + |m_xy|. Each is the worse of two linear effects."""
    low, high = tensors.mapped(lambda m: m @ (_WITH_TWIST * [[1], [1], [twists]])).envelope(situation)
    return np.minimum(low[:, :2], low[:, 2:]), np.maximum(high[:, :2], high[:, 2:])


def direct_forces(membrane: Effects) -> Floats:
    """(3, places, axis) at ULS: tension, compression, and the force of a compression field."""
    low, high = membrane.envelope()
    strut = np.maximum(-_with_twist(membrane, "ultimate")[0], 2 * np.maximum(-low, high)[:, 2:])
    return np.array([high[:, :2], -low[:, :2], strut]).clip(0)
