"""The one error that bad input raises."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be analysed. The message says what is wrong and how to mend it."""

    def __init__(self, problem: str, key: str | None = None, file: Path | None = None) -> None:
        super().__init__(problem, key, file)
        self.problem = problem
        self.key = key
        self.file = file

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.key, self.problem) if part)


def unknown(what: str, name: object, known: Iterable[str], key: str | None = None) -> InputError:
    """The error for a name that is not among the known ones, with the nearest of them."""
    names = list(known)
    by_lower_case = {choice.lower(): choice for choice in names}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1)
    if nearest:
        mend = f"did you mean '{by_lower_case[nearest[0]]}'?"
    elif names:
        mend = f"choose from {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}"
    else:
        mend = "none is defined"
    return InputError(f"unknown {what} '{name}'; {mend}", key)
