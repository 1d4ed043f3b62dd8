"""What can be drawn over a field: structures, the mesh, arrows, stress crosses, plastic points and groundwater."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats
from fem.mesh.data import MeshData
from fem.records.figures import shown
from fem.records.profiles import SHEAR_POINT, TENSION_POINT, Fields, Member
from fem.view.fields import geometry
from fem.view.fields.picture import MEMBER_STYLES, WATER, Dots, Frame, Key, Label, Lines, Marks
from fem.view.fields.quantities import principal, vertical_axis
from fem.view.fields.sampling import Samples

OVERLAYS = {
    "mesh": "Mesh",
    "deformed_mesh": "Deformed mesh",
    "vectors": "Displacement vectors",
    "principal_stresses": "Principal effective stresses",
    "plastic_points": "Plastic points",
    "equipotentials": "Phreatic line and equipotentials",
}
_INK, _RED, _EQUIPOTENTIAL = "#1a1a1a", "#d7191c", "#14375e"
_WET = 1e-6  # in m of head
_SAME_PLACE = 1e-6


def member_lines(soil: Fields, movement: Floats | None = None, factor: float = 0.0) -> Iterator[Lines]:
    """The structures, displaced by `factor` times a `movement` of the soil."""
    for kind, (colour, width) in MEMBER_STYLES.items():
        if members := [member for member in soil.members if member.kind == kind]:
            segments = np.concatenate([member.segments for member in members])
            if movement is not None and factor:
                segments = segments + factor * np.concatenate([_moves(each, soil, movement) for each in members])
            yield Lines(segments, colour, width)


def _moves(member: Member, soil: Fields, movement: Floats) -> Floats:
    """A beam's own displacement. Other members go with the beam or the soil that they touch, if they touch any."""
    from scipy.spatial import KDTree

    beams = [each for each in soil.members if movement is soil.point_data.get("displacement")]
    carriers = [(each.segments, each.displacement) for each in beams if each.displacement is not None]
    distance, nearest = KDTree(soil.points).query(member.segments)
    is_buried = member.kind not in ("strut", "spring")
    moves = movement[nearest] * (is_buried | (distance < _SAME_PLACE))[..., None]
    for segments, displacement in carriers:
        if segments is member.segments:
            return displacement
        distance, nearest = KDTree(segments.reshape(-1, 2)).query(member.segments)
        moves = np.where(distance[..., None] < _SAME_PLACE, displacement.reshape(-1, 2)[nearest], moves)
    return moves


def add_band_edges(marks: Marks, corners: Floats, values: Floats, levels: Floats) -> None:
    """But none at zero, which would trace the rounding errors in ground that has not moved."""
    edges = [geometry.contour(corners, values, level) for level in levels[1:-1] if abs(level) > 1e-12]
    marks.lines.append(Lines(np.concatenate([np.empty((0, 2, 2)), *edges]), "#00000038", 1.0))


def add_arrows(marks: Marks, tails: Floats, arrows: Floats, spacing: float, text: str) -> None:
    lengths = np.hypot(*arrows.T)
    seen = lengths > 0.04 * spacing
    tails, arrows, lengths = tails[seen], arrows[seen], lengths[seen, None]
    tips, back = tails + arrows, arrows * np.minimum(0.4, 0.3 * spacing / lengths)
    barbs = [tips - back + side * back[:, ::-1] * [1, -1] for side in (-0.4, 0.4)]
    marks.lines.append(Lines(np.concatenate([np.stack([end, tips], axis=1) for end in (tails, *barbs)]), _INK, 1.2))
    marks.keys.append(Key(_INK, text))


def add_crosses(marks: Marks, samples: Samples, kpa_per_metre: float) -> None:
    stress = samples.read("effective_stress")
    angle = np.arctan2(2 * stress[:, 3], stress[:, 0] - stress[:, 1]) / 2  # of the least compressive stress
    sizes = np.concatenate([principal(stress, 1), principal(stress, -1)])
    angles = np.concatenate([angle, angle + np.pi / 2])
    arms = sizes[:, None] / (2 * kpa_per_metre) * np.column_stack([np.cos(angles), np.sin(angles)])
    centres = np.tile(samples.points, (2, 1))
    segments = np.stack([centres - arms, centres + arms], axis=1)
    is_tension = sizes > 0.01 * np.abs(sizes).max(initial=0)
    marks.lines += [Lines(segments[sizes < 0], _INK, 1.2), Lines(segments[is_tension], _RED, 2)]
    marks.keys.append(Key(_INK, f"Compression: 1 m is {shown(kpa_per_metre)} kPa"))
    if is_tension.any():
        marks.keys.append(Key(_RED, "Tension"))


def add_plastic_points(marks: Marks, soil: Fields, points: Floats) -> None:
    """`points` are where the soil's nodes are drawn."""
    from fem.mesh.patches import integration_points

    if soil.gauss is None:
        marks.keys.append(Key(_RED, "This result holds no plastic points"))
        return
    places = integration_points(MeshData(points, soil.cells))
    size = 4 if len(places) < 3000 else 3 if len(places) < 30_000 else 2
    for kind, colour, text in ((SHEAR_POINT, _RED, "Failing in shear"), (TENSION_POINT, "#2040e0", "In tension")):
        own = places[soil.gauss.failure == kind]
        marks.dots.insert(0, Dots(own, "#ffffff", size + 1))  # an edge, to show on any band
        marks.dots.append(Dots(own, colour, size))
        marks.keys.append(Key(colour, f"{text}: {len(own)} of {len(places)} points"))


def add_phreatic_line(marks: Marks, soil: Fields, points: Floats, ponds: Floats) -> None:
    """Where the steady pore pressure is zero: in the ground, and on standing water."""
    if "head" in soil.point_data:
        triangles = geometry.triangles(soil)[0]
        in_ground = geometry.contour(points[triangles], _pressure_head(soil)[triangles], _WET)
        if len(line := np.concatenate([in_ground, ponds[:, 2:]])):
            marks.lines += [Lines(line, "#ffffff", 4), Lines(line, WATER, 2.5)]  # edged, to show on blue bands
            marks.keys.append(Key(WATER, "Phreatic line"))


def wet_heads(soil: Fields) -> Floats:
    """The total heads below the phreatic line, as they are shown."""
    if "head" not in soil.point_data:
        return np.empty(0)
    return soil.point_data["head"][_pressure_head(soil) > -_WET] + vertical_axis(soil).offset


def add_equipotentials(marks: Marks, soil: Fields, points: Floats, levels: Floats, frame: Frame) -> None:
    heads = wet_heads(soil)
    if not len(heads) or np.ptp(heads) < 100 * _WET:
        text = f"No flow: the head is {shown(round(float(heads[0]), 6))} m" if len(heads) else "No groundwater"
        marks.keys.append(Key(_EQUIPOTENTIAL, text))
        return
    triangles = geometry.triangles(soil)[0]
    corners = np.column_stack([points, _pressure_head(soil)])[triangles]
    head, lines = soil.point_data["head"][triangles] + vertical_axis(soil).offset, [np.empty((0, 2, 2))]
    for level in levels[(levels > heads.min() + _WET) & (levels < heads.max() - _WET)]:
        lines.append(_wet_part(geometry.contour(corners, head, level)))
        _add_label(marks, lines[-1].mean(axis=1), f"{round(level, 9) + 0.0:.8g}", frame, soil)
    marks.lines.append(Lines(np.concatenate(lines), _EQUIPOTENTIAL, 1.3))
    marks.keys.append(Key(_EQUIPOTENTIAL, f"Total head, every {shown(float(levels[1] - levels[0]))} m"))


def _pressure_head(soil: Fields) -> Floats:
    return soil.point_data["head"] - soil.points[:, 1]


def _wet_part(segments: Floats) -> Floats:
    """Of segments whose ends are x, y and pressure head."""
    segments = segments[segments[..., 2].max(axis=1) > 0]
    other, pressure = segments[:, ::-1], segments[..., 2:]
    share = np.divide(pressure, pressure - other[..., 2:], out=np.zeros_like(pressure), where=pressure < 0)
    return (segments + share * (other - segments))[..., :2]


def _add_label(marks: Marks, places: Floats, text: str, frame: Frame, soil: Fields) -> None:
    """At the place on a line that is clearest of the frame, the structures and the labels so far, if any is clear."""
    places = places[frame.holds(places)]
    if not len(places):
        return
    size = max(frame.width, frame.height)
    inside = np.minimum(places - [frame.left, frame.bottom], [frame.right, frame.top] - places).min(axis=1)
    if beams := [member.segments.reshape(-1, 2) for member in soil.members if member.kind == "beam"]:
        inside = np.minimum(inside, np.linalg.norm(places[:, None] - np.concatenate(beams), axis=-1).min(axis=1))
    ends = places[np.concatenate([places.argmin(axis=0), places.argmax(axis=0)])]
    taken = np.array([label.at for label in marks.labels]).reshape(-1, 2)
    room = np.linalg.norm(places[:, None] - taken, axis=-1).min(axis=1, initial=size) / (0.045 * size)
    from_middle = np.linalg.norm(places - ends.mean(axis=0), axis=1) / size
    best = (np.minimum(np.minimum(room, inside / (0.025 * size)), 1.2) - 0.1 * from_middle).argmax()
    if room[best] >= 1 and inside[best] >= 0.015 * size:
        marks.labels.append(Label(places[best], text, _EQUIPOTENTIAL))
