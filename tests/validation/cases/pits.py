"""Excavations"""

from support.checks import Check
from support.models import example, stages_of


def mesh_convergence():
    site = example("braced-excavation")
    coarse, fine = (
        max(stage.max_deflection for stage in stages_of(site.changed({"mesh.fineness": fineness})))
        for fineness in (1, 2)
    )
    yield Check("`braced-excavation`: peak deflection (m)", "The same with every element halved", fine, coarse, 0.02)


CASES = [mesh_convergence]
