"""Saving a result of any kind, so that neither it nor an earlier one is ever lost or half there."""

import contextlib
import dataclasses
import errno
import itertools
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from fem.errors import InputError
from fem.files.sharing import InUseError, refuse_open_files
from fem.files.writing import refuse_reserved, scratch_path
from fem.model.schema import Model
from fem.records.result import Provenance, ResultRecord
from fem.storage import inputs, replacing
from fem.storage.contents import Contents, likely_names
from fem.storage.folder import Content, Folder, remove_if_empty
from fem.storage.locks import locked
from fem.storage.replacing import UNFINISHED


class Destination:
    """Where one run's files go: the folder itself or, while it holds an earlier result, a subfolder.

    If the user opens or edits one of the run's own files meanwhile, the run goes on in another subfolder.
    """

    def __init__(self, home: Folder, model: Model, plots: bool) -> None:
        self.home = home
        self.has_earlier = home.holds_result
        self.working = Folder(home.path / UNFINISHED) if self.has_earlier else home
        self.provenance = Provenance.of(model)
        self.has_begun = False
        """Whether the files in the working folder are this run's own."""
        self.is_complete = False
        """Whether the working folder holds the run's last result."""
        self._model, self._plots = model, plots
        self._contents = Contents(model, home.path)
        self._extra: dict[str, Content] = {}

    def keep(self, result: ResultRecord, extra: Mapping[str, Content] | None = None) -> None:
        """Write a result, finished or not. `extra` files stay until they are written again."""
        self._extra |= extra or {}
        try:
            if not self.has_begun:
                self.working.remove()
                self.has_begun = True
            self._write(result, extra or {})
        except (InUseError, InputError):
            self._move_on(result)

    def finish(self, result: ResultRecord, extra: Mapping[str, Content] | None = None) -> None:
        """Write the numbers, then the pictures and the report, then let them replace any earlier result."""
        self.keep(result, extra)
        try:
            if self._plots:
                self._draw(result)
        except KeyboardInterrupt:  # only the pictures are missing
            self._replace_earlier()
            raise
        self.is_complete = True
        self._replace_earlier()

    def _write(self, result: ResultRecord, extra: Mapping[str, Content]) -> None:
        files = self._contents.changed_files(self._with_provenance(result))
        self.working.write({**files, **extra}, keep=self._contents.names | self._extra.keys())

    def _draw(self, result: ResultRecord) -> None:
        from fem.storage.pictures import pictures_and_report

        pictures = pictures_and_report(self._with_provenance(result))
        try:
            self.working.write(pictures)
        except (InUseError, InputError):
            self._move_on(result)
            self.working.write(pictures)

    def _move_on(self, result: ResultRecord) -> None:
        self.working, self.has_begun = Folder(replacing.unused_subfolder(self.home)), True
        self._contents = Contents(self._model, self.home.path)
        self._write(result, self._extra)

    def _with_provenance(self, result: ResultRecord) -> ResultRecord:
        return result if result.provenance else dataclasses.replace(result, provenance=self.provenance)

    def _replace_earlier(self) -> None:
        if self.working is not self.home:
            try:
                replacing.replace(self.home, self.working)
            finally:
                if not self.working.holds_result:
                    self.working = self.home
        for stale in replacing.unfinished_runs(self.home):
            with contextlib.suppress(InUseError):
                stale.remove()
                remove_if_empty(stale.path)

    def notes(self, staged: bool) -> Iterator[str]:
        """Where everything is, after an error."""
        if replacing.is_half_replaced(self.home):
            yield f"The new result is safe, but not yet in place: `fem view` or a run in {self.home.path} finishes that"
            return
        is_apart = self.working is not self.home
        if self.working.holds_result:
            what = "The new result is complete, and" if self.is_complete else "What was finished"
            yield f"{what} is saved in {self.working.path}"
        if is_apart and self.has_earlier:
            yield f"The earlier result in {self.home.path} is as it was"
        if is_apart and self.is_complete and staged:
            yield "Resuming (--resume) puts the new one in its place, and solves no finished stage again"


@contextlib.contextmanager
def destination(
    folder: str | Path,
    model: Model,
    *,
    plots: bool,
    staged: bool = False,
    expected: Iterable[str] = (),
    despite_open_files: bool = False,
) -> Iterator[Destination]:
    """Claim a folder before the work begins, or refuse to. `expected` names the result's own `files()`."""
    path = Path(folder)
    sources = [*inputs.named_files(model), *([model.source] if model.source else [])]
    with _created(path), locked(path):
        home = Folder(path, inputs=sources)
        replacing.finish_replacing(home)
        if not despite_open_files:
            refuse_open_result(path)
        home.refuse_user_files([*home.names(), *likely_names(path, model, staged, plots), *expected])
        target = Destination(home, model, plots)
        if (first := target.working) is not home:
            home.refuse_user_files([f"{UNFINISHED}/*"])  # that is, a file or a link where the subfolder belongs
            first.refuse_user_files([*first.names(), *likely_names(first.path, model, staged, plots)])
        try:
            yield target
        except BaseException as error:
            if target.has_begun:
                if not (target.working.holds_result or replacing.is_half_replaced(home)):
                    _clear(target.working)
                for note in target.notes(staged):
                    if note not in getattr(error, "__notes__", ()):
                        error.add_note(note)
            raise
        finally:
            for subfolder in {path / UNFINISHED, target.working.path} - {path}:
                remove_if_empty(subfolder)


def refuse_open_result(folder: Path) -> None:
    """Stop if another program has a file open that a run in this folder would replace."""
    refuse_open_files([*Folder(folder).files(), *Folder(folder / UNFINISHED).files()])


def _clear(folder: Folder) -> None:
    with contextlib.suppress(InUseError):
        folder.remove()
    for part in ("data", "stages"):
        remove_if_empty(folder.path / part)


def optional_destination(
    folder: str | Path | None, model: Model, *, plots: bool, expected: Iterable[str] = ()
) -> contextlib.AbstractContextManager[Destination | None]:
    """As `destination`, for work that need not be saved."""
    return contextlib.nullcontext() if folder is None else destination(folder, model, plots=plots, expected=expected)


@contextlib.contextmanager
def _created(path: Path) -> Iterator[None]:
    """Create a folder, and remove it again if it stays empty."""
    refuse_reserved(path)
    missing: list[Path] = []
    try:
        try:
            missing += itertools.takewhile(lambda folder: not folder.exists(), [path, *path.parents])
            path.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError("a file is in the way of this folder; choose another", file=path) from None
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", error)
            raise InputError(f"this folder cannot be made ({why}); choose another", file=path) from None
        if not _is_writable(path):
            raise InputError("this folder cannot be written to; choose another", file=path)
        yield
    finally:
        for folder in missing:
            with contextlib.suppress(ValueError):
                remove_if_empty(folder)


def _is_writable(folder: Path) -> bool:
    """By trying, since `os.access` calls every folder writable on Windows."""
    scratch = scratch_path(folder, ".tmp")
    try:
        scratch.touch()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise OSError(error.errno, error.strerror, str(folder)) from None
        return False
    with contextlib.suppress(OSError):
        scratch.unlink()
    return True
