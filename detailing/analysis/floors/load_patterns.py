"""The bays over which imposed load is patterned, and the bounded number of cases that they share."""

import numpy as np
import shapely

from detailing.analysis.floors.mesh import PlateMesh, nearest_shape
from detailing.analysis.floors.model import Plate
from detailing.structure.plan import grown
from detailing.thresholds import threshold
from detailing.units import Floats, Ints

MOST_PATTERNS = int(threshold("load_patterns_per_floor"))
_LONGEST_BAY = threshold("longest_pattern_bay")
_NARROWEST_BAY = threshold("narrowest_pattern_bay")
_OVERSHOOT = 400.0


def find_bays(plate: Plate, mesh: PlateMesh, centres: Floats) -> Ints:
    """The bay of each triangle. Bays end at beams and walls, and at lines drawn on from columns and wall ends."""
    ends = np.array([shapely.get_coordinates(line)[[0, -1]] for line in plate.lines]).reshape(-1, 2, 2)
    along = ends[:, 1] - ends[:, 0]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    lines = shapely.linestrings(ends + _OVERSHOOT * np.stack([-along, along], axis=1))
    posts = shapely.get_coordinates(shapely.centroid([*plate.posts, *plate.standing]))
    compass = np.array([(1.0, 0), (0, 1), (-1, 0), (0, -1)])
    starts = np.concatenate([ends[:, 0], ends[:, 1], np.repeat(posts, 4, axis=0)])
    rays = _rays(starts, np.concatenate([-along, along, np.tile(compass, (len(posts), 1))]), lines)
    noded = shapely.union_all([*lines, *rays, mesh.plan.boundary], grid_size=1)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded.normalize())))
    faces = faces[shapely.intersects(mesh.plan, shapely.point_on_surface(faces))]
    faces = faces[~shapely.is_empty(grown(faces, -_NARROWEST_BAY / 2))]
    if len(faces) < 2:
        return np.zeros(len(centres), np.intp)
    bays = np.full(len(centres), -1)
    face, triangle = shapely.STRtree(shapely.points(centres)).query(faces, predicate="intersects")
    bays[triangle] = face
    # A strip too narrow to be a bay joins one on its own side of the supports.
    source, target = np.concatenate([mesh.neighbours, mesh.neighbours[:, ::-1]]).T // 3
    while (spreading := (bays[source] >= 0) & (bays[target] < 0)).any():
        np.maximum.at(bays, target[spreading], bays[source[spreading]])
    bays[bays < 0] = nearest_shape(faces, centres[bays < 0])
    return np.unique(bays, return_inverse=True)[1]


def _rays(starts: Floats, directions: Floats, lines: Floats) -> Floats:
    """Lines from each start to just past the first support line that they meet."""
    first = starts + 1.5 * _OVERSHOOT * directions
    lengths = np.full(len(starts), _LONGEST_BAY)
    full = shapely.linestrings(np.stack([first, starts + _LONGEST_BAY * directions], axis=1))
    tree = shapely.STRtree(lines)
    ray, line = tree.query(full, predicate="intersects")
    met = shapely.distance(shapely.points(starts[ray]), shapely.intersection(full[ray], lines[line]))
    np.fmin.at(lengths, ray, met + 10)
    return np.asarray(shapely.linestrings(np.stack([starts, starts + lengths[:, None] * directions], axis=1)))


def share_patterns(centres: Floats) -> Ints:
    """A pattern for each bay. Beyond `MOST_PATTERNS`, bays far apart, which hardly affect each other, share one."""
    patterns = np.zeros(len(centres), np.intp)
    nearest = np.full((MOST_PATTERNS, len(centres)), np.inf)
    centres = centres.round(3).round(-1)
    for bay in np.lexsort(centres.T):
        patterns[bay] = pattern = nearest[:, bay].argmax()
        nearest[pattern] = np.minimum(nearest[pattern], np.hypot(*(centres - centres[bay]).T))
    return patterns
