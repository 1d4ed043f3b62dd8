"""Running a model of any analysis."""

from fem.hooks import registry
from fem.model.errors import InputError
from fem.model.schema import Model
from fem.results.result import Result


def run(model: Model) -> Result:
    """Solve a model."""
    try:
        return registry().analyses.named(model.analysis, key="analysis").solve(model)
    except InputError as error:
        raise InputError(error.problem, error.key, error.file or model.source) from None
