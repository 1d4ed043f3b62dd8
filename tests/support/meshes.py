"""Small structured meshes, built without the project's own mesh code."""

import numpy as np

import fem

SHAPES = ("triangle", "triangle6", "quad", "quad8", "quad9")
_QUAD = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
_TRIANGLES = [(0, 0), (2, 0), (2, 2), (1, 0), (2, 1), (1, 1)], [(0, 0), (2, 2), (0, 2), (1, 1), (1, 2), (0, 1)]
_NODE_COUNT = dict(zip(SHAPES, (3, 6, 4, 8, 9), strict=True))


def spaced(start, end, count, ratio=1.0):
    """`count` intervals, of which the last is `ratio` times as long as the first."""
    ends = np.append(0, np.cumsum(np.geomspace(1, ratio, count)))
    return start + (end - start) * ends / ends[-1]


def lines(*parts):
    return np.unique(np.concatenate(parts).round(12))


def block(x, y, shapes="quad8", *, curves=None, surfaces=None, points=None, mapping=None):
    """A grid with the curves `left`, `right`, `bottom` and `top`. Several `shapes` take turns.

    A curve is (start, end), and may leave the grid, in pieces of about 0.5 m. A surface is (x0, x1, y0, y1).
    `mapping(x, y)` moves the nodes once the groups are named.
    """
    shapes = [shapes] if isinstance(shapes, str) else shapes
    order = 2 if shapes[0][-1].isdigit() else 1
    fine_x, fine_y = (np.interp(np.arange(2 * len(v) - 1) / 2, np.arange(len(v)), v) for v in (x, y))
    cells = {shape: [] for shape in shapes}
    for j in range(len(y) - 1):
        for i in range(len(x) - 1):
            shape = shapes[(i + j) % len(shapes)]
            for local in _TRIANGLES if "triangle" in shape else [_QUAD]:
                cells[shape].append([(2 * j + b) * len(fine_x) + 2 * i + a for a, b in local[: _NODE_COUNT[shape]]])
    used = np.unique(np.concatenate([np.ravel(rows) for rows in cells.values()]))
    nodes = np.stack(np.meshgrid(fine_x, fine_y), axis=-1).reshape(-1, 2)[used]
    cells = {shape: np.searchsorted(used, rows) for shape, rows in cells.items()}

    a, b, c, d = (x[0], y[0]), (x[-1], y[0]), (x[-1], y[-1]), (x[0], y[-1])
    groups = []
    for name, ends in ({"bottom": (a, b), "right": (b, c), "top": (d, c), "left": (a, d)} | (curves or {})).items():
        nodes, edges = _edges(nodes, *np.array(ends, dtype=float), order)
        groups.append(fem.Group(name, 1, edges))
    centre_x, centre_y = fem.Mesh(nodes, cells).centres().T
    for name, (x0, x1, y0, y1) in (surfaces or {}).items():
        inside = (x0 < centre_x) & (centre_x < x1) & (y0 < centre_y) & (centre_y < y1)
        groups.append(fem.Group(name, 2, np.flatnonzero(inside)))
    for name, point in (points or {}).items():
        groups.append(fem.Group(name, 0, np.flatnonzero(np.hypot(*(nodes - point).T) < 1e-9)))
    return fem.Mesh(np.column_stack(mapping(*nodes.T)) if mapping else nodes, cells, groups)


def _edges(nodes, start, end, order):
    length = np.linalg.norm(end - start)
    along = (end - start) / length

    def on_line():
        s, off = (nodes - start) @ along, (nodes - start) @ [-along[1], along[0]]
        found = np.flatnonzero((np.abs(off) < 1e-9) & (s > -1e-9) & (s < length + 1e-9))
        return found[np.argsort(s[found])], np.sort(s[found])

    s = on_line()[1]
    for reached, aim in ((s[0], 0), (s[-1], length)) if len(s) else ((0, length),):
        beyond = np.linspace(reached, aim, order * round(2 * abs(aim - reached)) + 1)[1 if len(s) else 0 :]
        nodes = np.vstack([nodes, start + beyond[:, None] * along])
    chain = on_line()[0]
    return nodes, np.column_stack([chain[:-1:order], chain[order::order], chain[1::2]][: order + 1])


def ring(radii, count, shapes="quad8"):
    """A quarter of a ring: `left` is its inner face, `right` its outer, `bottom` is y = 0 and `top` is x = 0."""
    angles = np.linspace(0, np.pi / 2, count + 1)
    return block(radii, angles, shapes, mapping=lambda r, angle: (r * np.cos(angle), r * np.sin(angle)))
