"""The thrust on a wall with a heel, against the fill's height and the heel's length: after Ushiro and others."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fem.model.arrays import Floats
from fem.model.reading import build_model
from fem.model.schema import Model, Schema
from fem.model.units import Degrees, Metres, Number, UnitWeight
from fem.results.result import Result
from fem.studies.jobs import Answer, Job
from fem.studies.recipe import Case, Comparison, Findings, Recipe, as_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SOURCE = (
    "Ushiro, Yagi, Yatabe and Tsutsui, Rational evaluation method of earth pressure on the cantilever retaining wall"
)
_METHODS = ("improved", "road-earthworks", "area")
_QUANTITIES = {
    "thrust": "kN/m",
    "thrust_horizontal": "kN/m",
    "thrust_vertical": "kN/m",
    "inclination": "°",
    "rear_slip_angle": "°",
    "height_of_action": "m",
}
_LONG_FROM = {0.0: 0.5, 30.0: 0.2}
"""The printed heel over height, by the fill's slope."""


class Sand(Schema):
    """The backfill."""

    gamma: UnitWeight = Field(gt=0, description="Unit weight")
    phi: Degrees = Field(gt=0, le=60, description="Friction angle")


class Stem(Schema):
    """The wall."""

    height: Metres = Field(gt=0, description="From the underside of the base to the stem's top")
    friction: Degrees | None = Field(default=None, ge=0, description="On the stem; by default 2/3 phi")


class Cantilever(Stem):
    """The wall, with its heel."""

    heel: Metres = Field(gt=0, description="Base behind the stem")


class _Wedges(Recipe):
    soil: Sand
    wall: Stem

    ADOPTS = ("wedge",)

    @classmethod
    def adopt(cls, own: Model) -> Mapping[str, Any]:
        keys = own.model_dump()
        return {
            f"{table}.{key}": keys[table][key]
            for table in ("soil", "wall")
            for key in [*cls.PAPER[table], *["friction"] * (table == "wall")]
            if keys[table][key] is not None
        }

    def _job(self, backfill: Mapping[str, Any], **wall: float) -> Job:
        keys = {key: self.to_keys()[key] for key in ("format", "soil", "wall")}
        keys |= {"analysis": "wedge", "backfill": backfill, "wall": keys["wall"] | wall}
        return Job(build_model(keys), read_thrusts)

    def _rankine(self, slope: float, height: float) -> float:
        """The thrust on a vertical plane of some height under an endless slope."""
        cos = math.cos(math.radians(slope))
        root = math.sqrt(max(cos**2 - math.cos(math.radians(self.soil.phi)) ** 2, 0))
        return self.soil.gamma * height**2 / 2 * cos * (cos - root) / (cos + root)


def read_thrusts(result: Result) -> dict[str, Any]:
    summary = result.summary
    methods = {
        method: {key: answer.get(key) for key in _QUANTITIES} | {"rear_slip_angle": answer["slip_angles"][1]}
        for method, answer in summary["comparison"].items()
    }
    return {"methods": methods, **{key: summary[key] for key in ("thrust", "regime", "face_height")}}


class FillHeight(_Wedges):
    """The thrust under a rising fill, by the improved trial wedge and two codes (figures 16 to 20)"""

    analysis: Literal["fill-height"] = "fill-height"
    wall: Cantilever
    run: Number = Field(gt=0, description="The fill rises 1 in this, then levels off")
    highest: Metres = Field(gt=0, description="Of the fills")

    PAPER = {
        "title": "Thrust against the height of the fill",
        "soil": {"gamma": 20, "phi": 35},
        "wall": {"height": 5, "heel": 2.56},
        "run": 1.5,
        "highest": 24,
    }
    METHODS = (
        f"After figures 16 to 20 of {_SOURCE}. The figures are lost from our copy; the printed values are its text's.",
        "Rankine's thrust is the closed form on the virtual back. A kink is where the tangents of the inclination's"
        " curve meet, on both sides of one of its sharpest bends.",
    )

    @classmethod
    def adopt(cls, own: Model) -> Mapping[str, Any]:
        keys = super().adopt(own)
        steepest = 1 / math.tan(math.radians(max(keys["soil.phi"] - 1, 1)))
        return {**keys, "run": max(cls.PAPER["run"], round(steepest, 2)), "highest": 4.8 * keys["wall.height"]}

    def _fills(self) -> list[float]:
        return np.linspace(0, self.highest, 241).round(9).tolist()

    def jobs(self) -> Mapping[Case, Job]:
        grounds = {fill: {"surface": [[0, 0], [fill * self.run or 1, fill]]} for fill in self._fills()}
        endless = self._job({"slope": self._slope})
        return {**{("fill", fill): self._job(ground) for fill, ground in grounds.items()}, ("endless",): endless}

    @property
    def _slope(self) -> float:
        return math.degrees(math.atan(1 / self.run))

    def findings(self, answers: Mapping[Case, Answer]) -> Findings:
        fills = np.array(self._fills())
        runs = [answers["fill", fill].values for fill in self._fills()]
        curves = {
            (method, key): np.array([run["methods"].get(method, {}).get(key) for run in runs], dtype=float)
            for method in _METHODS
            for key in _QUANTITIES
        }
        thrust, faces = curves["improved", "thrust"], np.array([run["face_height"] for run in runs])
        shares = (curves["improved", "height_of_action"] / faces).tolist()
        as_endless = fills[thrust >= (1 - 1e-7) * answers["endless",].values["thrust"]]
        (road,), (first, second) = (_kinks(fills, curves[m, "inclination"], n) for n, m in enumerate(_METHODS) if n)
        comparisons = [
            Comparison("Thrust over Rankine's, no fill", float(thrust[0] / self._rankine(0, faces[0])), 1),
            Comparison(
                "Thrust over Rankine's, highest fill", float(thrust[-1] / self._rankine(self._slope, faces[-1])), 1
            ),
            Comparison(
                "Fill that acts as an endless slope (m)", float(as_endless[0]) if len(as_endless) else None, 21.6
            ),
            Comparison("Height of action over h, no fill", shares[0], 1 / 3),
            Comparison("Height of action over h, highest fill", shares[-1], 1 / 3),
            Comparison("Height of action over h, greatest", max(shares)),
            Comparison("Kink of the road-earthworks guide (m)", road, 1.707),
            Comparison("First kink of AREA (m)", first, 1.707),
            Comparison("Second kink of AREA (m)", second, 6.667),
        ]
        table = {f"{method} {key} ({_QUANTITIES[key]})": curve for (method, key), curve in curves.items()}
        return Findings(
            comparisons=comparisons,
            curves={"curves": {"fill (m)": fills, **table}},
            charts={"fill-height": partial(_draw_fills, fills, curves)},
        )


def _kinks(x: Floats, y: Floats, count: int) -> list[float | None]:
    """Where a curve at even steps of x bends most sharply, in order."""
    slopes = np.diff(y) / np.diff(x)
    # A kink lies within one step, so the steps on both sides of it are clean; a smooth bend goes on beyond them.
    turns = slopes[2:] - slopes[:-2]
    sharpness = np.nan_to_num(np.abs(turns - np.convolve(turns, [0.5, 0, 0, 0, 0, 0, 0.5], "same")))
    sharpness[:3] = sharpness[-3:] = 0
    found: list[float] = []
    while len(found) < count and sharpness[step := int(sharpness.argmax())] > 0.02 * np.nanmax(np.abs(slopes)):
        before, after = slopes[step], slopes[step + 2]
        found.append(float(x[step + 1] + (slopes[step + 1] - after) / (before - after) * (x[1] - x[0])))
        sharpness[max(step - 5, 0) : step + 6] = 0
    return [*sorted(found), *[None] * (count - len(found))]


def _draw_fills(fills: Floats, curves: Mapping[tuple[str, str], Floats], figure: "Figure") -> None:
    figure.set_size_inches(9, 6)
    for axes, (key, unit) in zip(figure.subplots(2, 3, sharex=True).flat, _QUANTITIES.items(), strict=True):
        for method, style in zip(_METHODS, ("-", "--", ":"), strict=True):
            axes.plot(fills, curves[method, key], style, label=method)
        axes.set_ylabel(f"{key.replace('_', ' ').capitalize()} ({unit})")
    for axes in figure.axes[3:]:
        axes.set_xlabel("Height of the fill (m)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)


class HeelLength(_Wedges):
    """The thrust against the heel's length, from Coulomb's to Rankine's (figure 24)"""

    analysis: Literal["heel-length"] = "heel-length"
    slopes: list[Annotated[Degrees, Field(ge=0, lt=60)]] = Field(min_length=1, max_length=10, description="Of the fill")

    PAPER = {
        "title": "Thrust against the length of the heel",
        "soil": {"gamma": 20, "phi": 35},
        "wall": {"height": 5},
        "slopes": list(_LONG_FROM),
    }
    METHODS = (
        f"After figure 24 of {_SOURCE}. The figure is lost from our copy; the printed values are its text's.",
        "The coefficient is 2 thrust / (gamma h²), with h the height of the virtual back. The heel is long once the"
        " front slip plane misses the stem; it is tried at steps of 0.01 H.",
        "Coulomb's and Rankine's thrusts are closed forms.",
    )

    @classmethod
    def adopt(cls, own: Model) -> Mapping[str, Any]:
        keys = super().adopt(own)
        return {**keys, "slopes": sorted({0, max(min(30, keys["soil.phi"] - 5), 0)})}

    def jobs(self) -> Mapping[Case, Job]:
        return {
            ("slope", slope, "heel", n / 100): self._job({"slope": slope}, heel=n / 100 * self.wall.height)
            for slope in self.slopes
            for n in range(91)
        }

    def _coulomb(self, slope: float) -> float:
        """The coefficient on a vertical stem."""
        friction = 2 / 3 * self.soil.phi if self.wall.friction is None else self.wall.friction
        phi, delta, beta = map(math.radians, (self.soil.phi, friction, slope))
        root = math.sqrt(math.sin(phi + delta) * math.sin(phi - beta) / (math.cos(delta) * math.cos(beta)))
        return math.cos(phi) ** 2 / (math.cos(delta) * (1 + root) ** 2)

    def findings(self, answers: Mapping[Case, Answer]) -> Findings:
        rows = [
            {"slope (°)": slope, "heel over height": heel, "regime": answer.values["regime"]}
            | {"coefficient": 2 * answer.values["thrust"] / (self.soil.gamma * answer.values["face_height"] ** 2)}
            for (_, slope, _, heel), answer in answers.items()
        ]
        comparisons, curves = [], {}
        for slope in self.slopes:
            own = as_table(row for row in rows if row["slope (°)"] == slope)
            heels, K = own["heel over height"], own["coefficient"]
            coulomb, rankine = self._coulomb(slope), 2 * self._rankine(slope, 1) / self.soil.gamma
            long = next((x for x, regime in zip(heels, own["regime"], strict=True) if regime == "long-heel"), None)
            comparisons += [
                Comparison(f"Thrust over Coulomb's, no heel, slope {slope:g}°", K[0] / coulomb, 1),
                Comparison(f"Thrust over Rankine's, longest heel, slope {slope:g}°", K[-1] / rankine, 1),
                Comparison(f"Heel over height that is long, slope {slope:g}°", long, _LONG_FROM.get(slope)),
            ]
            curves[slope] = (heels, K, coulomb, rankine)
        charts = {"heel-length": partial(_draw_heels, curves)}
        return Findings(comparisons=comparisons, curves={"curves": as_table(rows)}, charts=charts)


def _draw_heels(
    curves: Mapping[float, tuple[Sequence[float], Sequence[float], float, float]], figure: "Figure"
) -> None:
    for number, (slope, (heels, K, coulomb, rankine)) in enumerate(curves.items(), start=1):
        axes = figure.add_subplot(1, len(curves), number, title=f"Fill at {slope:g}°", xlabel="Heel over height")
        axes.plot(heels, K, label="improved trial wedge")
        axes.axhline(coulomb, color="C1", linestyle="--", label="Coulomb, on the stem")
        axes.axhline(rankine, color="C2", linestyle="--", label="Rankine, on the virtual back")
        if slope in _LONG_FROM:
            axes.axvline(_LONG_FROM[slope], color="k", linestyle=":", label="printed start of a long heel")
    figure.axes[0].set_ylabel("2 thrust / (gamma h²)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
