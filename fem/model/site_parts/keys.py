"""All the keys of a site, before they are checked against each other."""

from typing import Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from fem import limits
from fem.model.depths import datum_at, with_elevations_open
from fem.model.fe import Solver
from fem.model.monitoring import Inclinometer, Trigger
from fem.model.schema import Model
from fem.model.site_parts.ground import Fill, Ground, Improvement, Layer, Pit, SiteMesh, SiteSoil, layer_name
from fem.model.site_parts.springs import Springs
from fem.model.site_parts.stage import SiteStage
from fem.model.site_parts.wall import Slab, Wall, WallSupport


class SiteKeys(Model):
    analysis: Literal["excavation"] = "excavation"
    method: Literal["fe", "springs", "springs-one-sided"] = Field(default="fe", description="How the site is solved")
    pit: Pit
    ground: Ground
    layers: list[Layer] = Field(min_length=1, max_length=200)
    fills: list[Fill] = Field(default=[], max_length=50)
    wall: Wall
    supports: list[WallSupport] = Field(default=[], max_length=200)
    slab: Slab | None = None
    improvements: list[Improvement] = Field(default=[], max_length=50)
    stages: list[SiteStage] = Field(min_length=1, max_length=limits.STAGES)
    springs: Springs = Springs()
    mesh: SiteMesh = SiteMesh()
    solver: Solver = Solver()
    inclinometer: Inclinometer = Inclinometer()
    triggers: list[Trigger] = Field(default=[], max_length=20)

    @model_validator(mode="wrap")
    @classmethod
    def _with_its_datum(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(given, dict):
            return validate(given)
        ground = given.get("ground")
        datum = ground.get("elevation") if isinstance(ground, dict) else getattr(ground, "elevation", None)
        with datum_at(datum if datum is None or isinstance(datum, int | float) else float("nan")):
            return validate(with_elevations_open(given))


def soils(site: SiteKeys) -> list[SiteSoil]:
    """The layers, and then the fills. A soil is known by its index here."""
    return [*site.layers, *site.fills]


def soil_names(site: SiteKeys) -> list[str]:
    return [layer_name(soil, index) for index, soil in enumerate(soils(site))]


def soil_key(site: SiteKeys, index: int) -> str:
    return f"layers.{index}" if index < len(site.layers) else f"fills.{index - len(site.layers)}"


def bottoms(site: SiteKeys) -> list[float]:
    return [*(layer.top for layer in site.layers[1:]), site.ground.depth]
