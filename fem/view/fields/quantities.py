"""The fields that can be drawn or read along a line: their names, units and formulas."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.records.profiles import Fields
from fem.records.stage import StageRecord
from fem.view.fields.picture import VerticalAxis


class Quantity(NamedTuple):
    label: str
    unit: str
    source: str
    """The array of `Fields` that it comes from."""
    part: Callable[[Floats], Floats] = lambda values: values
    colours: str = "YlGnBu"
    percentile: float = 100
    """Of the area in view, at which the scale stops: a singular corner would take up all of it."""


def _component(index: int, factor: float = 1) -> Callable[[Floats], Floats]:
    return lambda values: factor * values[:, index]


def _radius(tensor: Floats) -> Floats:
    """Of Mohr's circle."""
    return np.hypot((tensor[:, 0] - tensor[:, 1]) / 2, tensor[:, 3])


def principal(stress: Floats, sign: int) -> Floats:
    """The most compressive stress in the plane for a `sign` of -1, and the least for 1."""
    return (stress[:, 0] + stress[:, 1]) / 2 + sign * _radius(stress)


def _stress(label: str, source: str, part: Callable[[Floats], Floats], colours: str = "YlGnBu_r") -> Quantity:
    return Quantity(label + ", tension positive" * (colours == "YlGnBu_r"), "kPa", source, part, colours, 99.9)


def _strain(label: str, part: Callable[[Floats], Floats], colours: str = "RdBu_r") -> Quantity:
    return Quantity(label, "%", "strain", lambda strain: 100 * part(strain), colours, 99.5)


def _stresses(source: str, kind: str) -> dict[str, Quantity]:
    parts = {"": ("Vertical", 1), "_xx": ("Horizontal", 0), "_zz": ("Out-of-plane", 2), "_yy": ("Vertical", 1)}
    return {source + end: _stress(f"{way} {kind} stress", source, _component(i)) for end, (way, i) in parts.items()}


QUANTITIES = {
    "displacement": Quantity("Displacement", "mm", "displacement", lambda u: 1000 * np.hypot(*u.T)),
    "plastic_strain": Quantity("Plastic strain", "%", "plastic_strain", lambda strain: 100 * strain, "YlOrRd", 97),
    "mechanism": Quantity(
        "Shear strain of the mechanism", "% of peak", "mechanism_strain", colours="YlOrRd", percentile=97
    ),
    "yielding": Quantity(
        "Fraction of each cell that yielded in this stage", "%", "yielding", lambda share: 100 * share, "YlOrRd"
    ),
    "ux": Quantity("Horizontal displacement", "mm", "displacement", _component(0, 1000), "RdBu_r"),
    "uy": Quantity("Vertical displacement", "mm", "displacement", _component(1, 1000), "RdBu_r"),
    **_stresses("stress", "total"),
    "stress_xy": _stress("Shear stress xy", "stress", _component(3), "RdBu_r"),
    "shear_stress": _stress("Greatest shear stress in the plane", "stress", _radius, "YlGnBu"),
    **_stresses("effective_stress", "effective"),
    "effective_stress_1": _stress("Major principal effective stress", "effective_stress", lambda s: principal(s, -1)),
    "effective_stress_3": _stress("Minor principal effective stress", "effective_stress", lambda s: principal(s, 1)),
    "shear_strain": _strain("Greatest shear strain in the plane", lambda e: 2 * _radius(e), "YlGnBu"),
    "volumetric_strain": _strain("Volumetric strain, expansion positive", lambda e: e[:, 0] + e[:, 1]),
    "strain_xx": _strain("Horizontal strain, extension positive", _component(0)),
    "strain_yy": _strain("Vertical strain, extension positive", _component(1)),
    "strain_xy": _strain("Engineering shear strain xy", _component(3, 2)),
    "pore_pressure": Quantity("Pore pressure", "kPa", "pore_pressure", colours="Blues", percentile=99.9),
    "excess_pore_pressure": Quantity(
        "Excess pore pressure", "kPa", "excess_pore_pressure", colours="RdBu_r", percentile=99.9
    ),
    "head": Quantity("Total head", "m", "head", colours="Blues"),
    "material": Quantity("Materials", "", "material"),
}
_USUAL = ("displacement", "plastic_strain", "stress", "shear_stress")
_IF_NOT_ZERO = ("pore_pressure", "excess_pore_pressure", "mechanism")


def quantity(name: str) -> Quantity:
    return QUANTITIES.get(name, Quantity(name, "", name))


def soil_of(stage: StageRecord) -> Fields:
    if not stage.fields or not stage.fields.cells:
        raise InputError(f"stage '{stage.name}' has no soil mesh, so no fields; plot the result's charts instead")
    return stage.fields


def available(stage: StageRecord) -> list[str]:
    """The fields of a stage that can be drawn, with any that a plugin has added."""
    if not stage.fields or not stage.fields.cells:
        return []
    data = {**stage.fields.point_data, **stage.fields.cell_data}
    sources = {each.source for each in QUANTITIES.values()}
    others = [name for name, values in data.items() if values.ndim == 1 and name not in sources]
    return [name for name, each in QUANTITIES.items() if each.source in data] + others


def usual(stage: StageRecord) -> list[str]:
    """The fields that a run saves pictures of."""
    names = available(stage)
    nonzero = [name for name in _IF_NOT_ZERO if name in names and soil_of(stage).cell_data[quantity(name).source].any()]
    return [name for name in _USUAL if name in names] + nonzero


def spelt(name: str) -> str:
    """A name as the tables have it: `Plastic strain` and `plastic-strain` are `plastic_strain`."""
    return "_".join(name.lower().replace("-", " ").split())


def vertical_axis(soil: Fields) -> VerticalAxis:
    """The one place that decides how pictures, lines and heads show height."""
    return VerticalAxis() if soil.elevation is None else VerticalAxis("Elevation", soil.elevation)


def in_units(soil: Fields, name: str, source: Floats) -> Floats:
    """A field from the values of its source at some places."""
    values = np.array(quantity(name).part(source), dtype=float)
    if name == "head":
        values += vertical_axis(soil).offset
    if name == "mechanism":
        peak = soil.point_data.get("mechanism_strain", soil.cell_data["mechanism_strain"]).max()
        values *= 100 / (peak or 1)
    return values
