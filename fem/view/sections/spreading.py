"""Moving the labels of a drawing off each other."""

import warnings

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from fem.arrays import Floats

_MOVES = np.array([(x, y) for x in range(-48, 49, 3) for y in range(-30, 31, 2)], dtype=float)
"""In points, as are the margin and the length of a leader."""
_MARGIN, _LEADER = 1.0, 9.0
_OVERLAP, _COVERING = 1000.0, 24.0
"""What it costs to lie on another label, and on a line, as a move of so many points."""


def spread_labels(figure: Figure, lines: Floats) -> None:
    """Earlier labels have the first choice. `lines` are segments in the axes' units, which labels had best keep off."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the chart warns once, with the fix
        if engine := figure.get_layout_engine():
            engine.execute(figure)
        scale = 72 / figure.dpi
        for axes in figure.axes:
            axes.apply_aspect()
            labels = [text for text in axes.texts if isinstance(text, Annotation)]
            dots = axes.transData.transform(np.linspace(lines[:, 0], lines[:, 1], 30).reshape(-1, 2)) * scale
            dots = np.unique((dots / 3).round() * 3, axis=0)
            taken, window = np.zeros((0, 2, 2)), axes.bbox.get_points() * scale
            for label in labels:
                box = label.get_window_extent().get_points() * scale + [[-_MARGIN], [_MARGIN]]
                move = _best_move(box, taken, np.stack([dots, dots], axis=1), window)
                taken = np.concatenate([taken, [box + move]])
                label.xyann = tuple(label.xyann + move)
                at = axes.transData.transform(label.xy) * scale
                if np.linalg.norm((nearest := at.clip(*taken[-1])) - at) > _LEADER:
                    leader = axes.transData.inverted().transform(np.array([at, nearest]) / scale)
                    axes.plot(*leader.T, color="0.3", lw=0.4, zorder=7)


def _best_move(box: Floats, labels: Floats, dots: Floats, window: Floats) -> Floats:
    """Boxes are their lower left and upper right corners."""
    moved = box + _MOVES[:, None]

    def touches(others: Floats) -> Floats:
        return np.asarray(((moved[:, None, 0] < others[:, 1]) & (moved[:, None, 1] > others[:, 0])).all(axis=2))

    is_outside = ((moved[:, 0] < window[0]) | (moved[:, 1] > window[1])).any(axis=1)
    cost = _OVERLAP * touches(labels).sum(axis=1) + _COVERING * (touches(dots).any(axis=1) + 2 * is_outside)
    return np.asarray(_MOVES[(cost + np.linalg.norm(_MOVES * [1, 1.5], axis=1)).argmin()])
