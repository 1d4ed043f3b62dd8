"""Collecting the warnings that a run raises, each thread its own.

`warnings.catch_warnings` swaps global state, so two runs at once would take or lose each other's warnings.
"""

import contextlib
import dataclasses
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from fem.results.result import Result

_RAISED: ContextVar[tuple[dict[str, None], ...]] = ContextVar("raised", default=())
"""The texts, in order, for each run that this thread is in: a plugin's may start another."""
_IS_QUIET = ContextVar("is_quiet", default=False)


class _Collector:
    """Stands in `warnings.showwarning`, and passes each warning on. Outside a run it does nothing else."""

    def __init__(self, show: Callable[..., None]) -> None:
        self._show = show

    @classmethod
    def install(cls) -> None:
        if not isinstance(warnings.showwarning, cls):
            warnings.showwarning = cls(warnings.showwarning)

    def __call__(self, message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        runs = _RAISED.get() if issubclass(category, UserWarning) else ()
        if not _IS_QUIET.get() and not (runs and str(message) in runs[-1]):
            self._show(message, category, *where, **more)
        for raised in runs:
            raised[str(message)] = None
            _forget_what_was_shown()


def with_warnings(solve: Callable[[], Result]) -> Result:
    """A result that also lists the user warnings that were raised on the way to it, so that its report has them."""
    _Collector.install()
    _forget_what_was_shown()
    raised: dict[str, None] = {}
    token = _RAISED.set((*_RAISED.get(), raised))
    try:
        result = solve()
    finally:
        _RAISED.reset(token)
    return dataclasses.replace(result, warnings=tuple(dict.fromkeys([*result.warnings, *raised])))


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Show none of this thread's warnings. `with_warnings` still collects them."""
    _Collector.install()
    token = _IS_QUIET.set(True)
    try:
        yield
    finally:
        _IS_QUIET.reset(token)


def _forget_what_was_shown() -> None:
    """Python shows a warning once, until a filter is set; but each run needs it. This filter matches nothing."""
    warnings.filterwarnings("default", "(?!)", append=True)
