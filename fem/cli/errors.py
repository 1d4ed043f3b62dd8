"""What every command does when something goes wrong."""

import errno
import functools
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn, ParamSpec

import typer

from fem.cli import terminal
from fem.errors import InputError

OTHER, BAD_INPUT, FAILED = 1, 2, 3

_Options = ParamSpec("_Options")
_LONG_PATH = 240  # a scratch file's name may be longer than the one that is blamed
_ADVICE = {
    errno.ENOSPC: "free some space, or choose a place on another disk",
    errno.EDQUOT: "free some space, or choose a place on another disk",
    errno.EACCES: "close any program that has it open, or choose another place",
    errno.EROFS: "choose another place",
}


def guarded(command: Callable[_Options, None]) -> Callable[_Options, None]:
    """The command, with warnings and foreseeable errors as plain lines. A bug still shows its traceback."""

    @functools.wraps(command)
    def call(*args: _Options.args, **kwargs: _Options.kwargs) -> None:
        terminal.allow_any_letter()
        terminal.warn.cache_clear()
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: terminal.warn(str(message))
                command(*args, **kwargs)
        except InputError as error:
            _stop(f"error: {error}", error, BAD_INPUT)
        except BrokenPipeError:
            raise  # typer leaves quietly
        except OSError as error:
            _stop(f"error: {_explained(error)}", error, OTHER)
        except MemoryError as error:
            _stop("error: out of memory; use a coarser mesh", error, OTHER)
        except KeyboardInterrupt as error:
            _stop("Interrupted.", error, OTHER)

    return call


def _explained(error: OSError) -> str:
    what = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    if sys.platform == "win32" and len(str(Path(str(error.filename)).absolute())) >= _LONG_PATH and _is_unfound(error):
        return f"{what}; Windows allows a path only 260 characters, so choose a place with a shorter one"
    return f"{what}; {_ADVICE[error.errno]}" if error.errno in _ADVICE else what


def _is_unfound(error: OSError) -> bool:
    return error.errno in (errno.ENOENT, errno.ENAMETOOLONG)


def _stop(message: str, error: BaseException, status: int) -> NoReturn:
    for line in (message, *getattr(error, "__notes__", ())):
        terminal.say(line)
    raise typer.Exit(status)
