"""Rankine's thrust on a smooth wall: an analysis, and a rule for the spring wall."""

import math
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

import fem


class Thrust(fem.Model):
    analysis: Literal["rankine-thrust"] = "rankine-thrust"
    height: fem.units.Metres = Field(gt=0, description="Of the wall")
    gamma: fem.units.UnitWeight = Field(gt=0, description="Unit weight")
    phi: fem.units.Degrees = Field(gt=0, lt=90, description="Friction angle")


@dataclass(frozen=True, kw_only=True)
class ThrustResult(fem.Result):
    model: Thrust
    base_pressure: float

    @property
    def thrust(self):
        return self.base_pressure * self.model.height / 2

    def values(self):
        return {"thrust": self.thrust}

    def headline(self):
        return [fem.Quantity("Thrust", self.thrust, "kN/m")]

    def charts(self):
        def pressure(figure):
            axes = figure.add_subplot(xlabel="Pressure (kPa)", ylabel="Height (m)")
            axes.plot([self.base_pressure, 0], [0, self.model.height])

        return {"pressure": pressure}


def solve(model):
    active = math.tan(math.radians(45 - model.phi / 2)) ** 2
    return ThrustResult(model=model, base_pressure=active * model.gamma * model.height)


@fem.hookimpl
def fem_analyses():
    return [fem.Analysis(name="rankine-thrust", description="Thrust on a smooth wall", model=Thrust, solve=solve)]


@fem.hookimpl
def fem_limit_pressures():
    def third_of_overburden(face):
        return face.sigma_v / 3

    return [fem.LimitRule(name="one-third", description="A third of the vertical stress", minimum=third_of_overburden)]
