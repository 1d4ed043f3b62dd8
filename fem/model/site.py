"""`analysis = "excavation"`: one site, for every method."""

from itertools import pairwise
from typing import Self

from pydantic import model_validator

from fem.errors import InputError
from fem.model.monitoring import check_dates, check_triggers
from fem.model.site_parts import checks, stage_checks
from fem.model.site_parts.keys import SiteKeys
from fem.model.site_parts.levels import mistyped_levels
from fem.model.site_parts.state import every_state

_MOST_HINTS = 3


class Site(SiteKeys):
    """A retaining wall in level layers, as one side of a symmetric pit."""

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        """Refuse what no method could solve, and what the site's own method lacks."""
        try:
            self._check()
        except InputError as error:
            if likely := mistyped_levels(self):  # the key that is refused may only be the victim
                raise InputError(". ".join([error.problem, *likely[:_MOST_HINTS]]), error.key) from None
            raise
        return self

    def _check(self) -> None:
        checks.check_layers(self)
        checks.check_wall(self)
        checks.check_parts(self)
        check_dates([stage.date for stage in self.stages])
        check_triggers(self.triggers, [support.name for support in self.supports], self.wall.length)
        states = every_state(self)
        checks.check_weights(self, states)
        stage_checks.check_initial_state(self, states[0])
        for index, (before, state) in enumerate(pairwise(states)):
            stage_checks.check_stage(self, state, before, f"stages.{index}")
        if self.method == "fe":
            checks.check_fe_keys(self, states)
