"""The soil models that come with the project, offered as a plugin would offer them."""

from fem.materials import drucker_prager, elastic, mohr_coulomb
from fem.materials.law import SoilModel, SoilPoints


def _is_associated(points: SoilPoints) -> bool:
    return bool((points.psi == points.phi).all())


SOIL_MODELS = [
    SoilModel(
        name="elastic",
        description="Hooke's law",
        constants=elastic.constants,
        update=elastic.update,
        symmetric=lambda points: True,
    ),
    SoilModel(
        name="drucker-prager",
        description="A perfectly plastic cone; von Mises at phi = 0",
        constants=drucker_prager.constants,
        update=drucker_prager.update,
        symmetric=_is_associated,
    ),
    SoilModel(
        name="mohr-coulomb",
        description="Perfectly plastic, with an optional tension cut-off; Tresca at phi = 0",
        constants=mohr_coulomb.constants,
        update=mohr_coulomb.update,
        symmetric=_is_associated,
    ),
]
