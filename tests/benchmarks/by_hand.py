"""Compares every stage of the worked examples with the same job as an own mesh.

`python tests/benchmarks/by_hand.py [FINENESS [EXAMPLE ...]]`; by default all four, at fineness 1.
"""

import sys
from pathlib import Path

import numpy as np


def settlement(stage):
    """The greatest, in mm, along the top of the soil behind the wall, which in these jobs never falls away from it."""
    outline = stage.grid().triangulate().extract_feature_edges(feature_edges=False, manifold_edges=False)
    x, y = outline.points[:, :2].T
    on_top = (x > -1e-6) & (y > np.array([y[x < each + 1e-6].max() for each in x]) - 1e-6)
    return -1000 * outline.point_data["displacement"][on_top, 1].min()


def main(fineness=1, *names):
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from support.by_hand import JOBS, figures, paired_stages

    print("| Example | Stage | Figure | Site | Own mesh | Difference |\n|---|---|---|--:|--:|--:|")
    for name in names or JOBS:
        for site, own in paired_stages(name, float(fineness)):
            expected = figures(own) | {"settlement (mm)": settlement(own)}
            for label, value in (figures(site) | {"settlement (mm)": 1000 * site.max_settlement}).items():
                difference = f"{value / expected[label] - 1:.1%}" if abs(expected[label]) > 0.1 else ""
                print(f"| {name} | {site.name} | {label} | {value:.2f} | {expected[label]:.2f} | {difference} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
