"""One stage's picture, for charts that draw more on it."""

from fem.records.stage import StageRecord
from fem.view.look import Look
from fem.view.picture import DEFORMED, MEMBER_STYLES, SOILS, Frame, Lines, Picture
from fem.view.quantities import available, soil_of
from fem.view.series import Series

__all__ = ["DEFORMED", "MEMBER_STYLES", "SOILS", "Lines", "available", "picture", "soil_of"]


def picture(stage: StageRecord, name: str, frame: Frame, title: str) -> Picture:
    return Series([stage], [title], frame).picture(0, Look(name))
