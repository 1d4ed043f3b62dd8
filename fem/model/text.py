"""Reading a user's text file."""

from pathlib import Path

from fem.model.errors import InputError


def read_bytes(path: Path, most: int) -> bytes:
    """A file's contents, if it exists and is no larger than `most` bytes."""
    try:
        if not path.is_file():
            raise InputError("is a folder, not a file" if path.is_dir() else "no such file; check the path", file=path)
        if path.stat().st_size > most:
            raise InputError(f"is larger than the limit of {most / 1e6:g} MB", file=path)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path) from None


def read_text(path: Path, most: int) -> str:
    """A file's text."""
    try:
        return read_bytes(path, most).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text; save it as UTF-8", file=path) from None
