"""The footing in OpenSeesPy. Takes a JSON file with the grid's `x` and `y`, `nu`, `settlement` and `steps`."""

import json
import math
import sys
from pathlib import Path

import openseespy.opensees as ops

E, C, HALF_WIDTH = 1e5, 100.0, 1.0


def footing_load(x, y, nu, settlement, steps):
    def tag(i, j):
        return 1 + i + j * len(x)

    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for j, height in enumerate(y):
        for i, distance in enumerate(x):
            ops.node(tag(i, j), distance, height)
            if j == 0 or i in (0, len(x) - 1):
                ops.fix(tag(i, j), 1, int(j == 0))
    strength = math.sqrt(3) * C
    ops.nDMaterial("J2Plasticity", 1, E / (3 * (1 - 2 * nu)), E / (2 * (1 + nu)), strength, strength, 0.0, 0.0)
    for j in range(len(y) - 1):
        for i in range(len(x) - 1):
            ops.element("bbarQuad", tag(i, j), tag(i, j), tag(i + 1, j), tag(i + 1, j + 1), tag(i, j + 1), 1.0, 1)
    footing = [tag(i, len(y) - 1) for i, distance in enumerate(x) if distance <= HALF_WIDTH + 1e-9]
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node in footing:
        ops.sp(node, 2, -settlement)
    ops.constraints("Penalty", 1e12, 1e12)  # with "Transformation" the first step diverges
    ops.numberer("RCM")
    ops.system("SparseSYM")
    ops.test("NormUnbalance", 1e-2, 50)  # kN/m: about what fem's default tolerance allows in its last step
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    if ops.analyze(steps):
        return None
    ops.reactions()
    return -sum(ops.nodeReaction(node, 2) for node in footing)


if __name__ == "__main__":
    print(json.dumps({"load": footing_load(**json.loads(Path(sys.argv[1]).read_text()))}))
