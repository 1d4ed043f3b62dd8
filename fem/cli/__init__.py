"""The `fem` command. Each subcommand is a thin function over the public API."""

import atexit
import gc
from collections.abc import Callable
from typing import Annotated

import typer

from fem.cli import terminal
from fem.cli.batches import study, sweep
from fem.cli.errors import guarded
from fem.cli.fields import view
from fem.cli.listings import new, plugins, schema
from fem.cli.meshes import mesh
from fem.cli.solving import calibrate, check, run

_COMMANDS: list[Callable[..., None]] = [new, run, check, calibrate, sweep, study, view, mesh, plugins, schema]

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for _command in _COMMANDS:
    app.command()(guarded(_command))


def _show_version(asked: bool) -> None:
    if asked:
        from fem.records.result import installed_version

        print(f"doatsu-fem {installed_version()}")
        raise typer.Exit


@app.callback()
def _fem(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Retaining walls and braced excavations, by finite elements, springs and analytical methods.

    Exit status: 0 done, 2 bad input, 3 collapse or no convergence, 1 anything else.
    """


def main() -> None:
    # Importing numba creates many long-lived objects, and garbage collection over them slows a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    terminal.allow_any_letter()  # for the help too
    app(prog_name="fem")
