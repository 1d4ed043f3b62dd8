"""`fem plugins`."""

import functools

from fem.cli import terminal
from fem.cli.options import AsJson


def plugins(as_json: AsJson = False) -> None:
    """List analyses and rules, and the package of each."""
    from fem.hooks import Registry, registry

    kinds = [name for name, member in vars(Registry).items() if isinstance(member, functools.cached_property)]
    listed = {
        kind: [
            {"kind": offers.kind, "name": name, "package": offers.packages[name], "description": offer.description}
            for name, offer in sorted(offers.items())
        ]
        for kind in kinds
        for offers in [getattr(registry(), kind)]
    }
    if as_json:
        terminal.show_json({**listed, "broken": registry().broken})
    else:
        rows = [list(entry.values()) for entries in listed.values() for entry in entries]
        terminal.show_table(rows, ["kind", "name", "package", "description"])
    terminal.warn_of_broken_plugins()
