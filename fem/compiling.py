"""The decorators of compiled code. Numba's own fail after a fork, between threads, and where its cache is unusable."""

import contextlib
import functools
import hashlib
import os
import pickle
import threading
import warnings
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from fem import platforms

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Between kernels the sparse solver needs the cores, so OpenMP's threads must sleep, not spin.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

_failure: Exception | None = None
try:
    import numba

    prange: Any = numba.prange
    """A kernel's loop that is shared among threads."""
except Exception as error:  # springs and plugins do without it, so only calling a kernel is refused
    _failure, prange = error, range


def subroutine(**options: Any) -> Callable[[_Function], _Function]:
    """Compile a function that only kernels call, with `numba.njit`'s options. It is cached as a part of them."""
    return lambda function: function if _failure else numba.njit(**options)(function)


def kernel(**options: Any) -> Callable[[_Function], _Function]:
    """Compile a function with a `prange` loop, when it is first called, and cache it on disk."""
    return lambda function: cast(Any, _Kernel(cast(FunctionType, function), options))


class _Threads:
    """Numba's threads, of which a process has one pool."""

    are_usable = True
    turn = threading.Lock()
    """Held during a kernel: the workqueue layer aborts the process if two threads enter it at once."""

    @classmethod
    def after_fork(cls) -> None:
        """GNU OpenMP does not survive a fork. The child then runs each kernel as a plain loop."""
        cls.turn = threading.Lock()
        with contextlib.suppress(ValueError):  # the pool has not been started
            cast(Any, numba).threading_layer()
            cls.are_usable = False


if not _failure and hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Threads.after_fork)


class _Kernel:
    def __init__(self, function: FunctionType, options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._options = function, options
        self._compiled: dict[bool, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        if _failure:
            raise platforms.missing("numba", _failure)
        with _Threads.turn:
            parallel = _Threads.are_usable
            try:
                if parallel not in self._compiled:
                    self._compiled[parallel] = self._dispatcher(parallel, cache=True)
                return self._compiled[parallel](*arguments)
            except (RuntimeError, OSError, EOFError, pickle.UnpicklingError):  # no folder, a full disk, a torn file
                self._compiled[parallel] = self._dispatcher(parallel, cache=False)
                result = self._compiled[parallel](*arguments)  # which fails again if the cache was not the cause
                _warn_of_no_cache()
                return result

    def _dispatcher(self, parallel: bool, cache: bool) -> Callable[..., Any]:
        """Numba's cache goes by a function's name and own file alone, so all else that matters goes in the name."""
        given = self._function
        options: dict[str, Any] = {**self._options, "parallel": parallel}
        recipe = repr([options, *_ingredients(given.__code__, given.__globals__, set())])
        named = FunctionType(given.__code__, given.__globals__, given.__name__, given.__defaults__)
        named.__qualname__ = f"{given.__name__}_{hashlib.sha256(recipe.encode()).hexdigest()[:10]}"
        return numba.njit(cache=cache, **options)(named)


def _ingredients(code: CodeType, scope: dict[str, Any], seen: set[CodeType]) -> Iterator[object]:
    """The code, and every constant and subroutine that would be compiled into it, from whichever file."""
    seen.add(code)
    yield code.co_code, code.co_names
    modules = [vars(scope[name]) for name in code.co_names if isinstance(scope.get(name), ModuleType)]
    for value in [*code.co_consts, *(names.get(name) for names in [scope, *modules] for name in code.co_names)]:
        if isinstance(value, CodeType):
            yield from _ingredients(value, scope, seen)
        elif (function := getattr(value, "py_func", None)) and function.__code__ not in seen:
            yield sorted(cast(Any, value).targetoptions.items())
            yield from _ingredients(function.__code__, function.__globals__, seen)
        elif isinstance(value, int | float | str | tuple | np.ndarray):
            yield value.tolist() if isinstance(value, np.ndarray) else value


@functools.cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "Numba cannot use its cache, so every start compiles the kernels again; "
        "set NUMBA_CACHE_DIR to an empty folder that you can write to",
        RuntimeWarning,
        stacklevel=1,
    )
