"""Windows' sharing rule: a file that is open elsewhere cannot be renamed, replaced or deleted, nor can its folder."""

import errno
import os
from pathlib import Path

from fem.files import sharing


class OpenFiles(set):
    """The paths that another program has open. Retries take no time."""

    def __init__(self, monkeypatch):
        self.before_each = lambda *paths: None
        monkeypatch.setattr(sharing, "_PAUSES", (0,) * len(sharing._PAUSES))
        for name in ("rename", "replace", "unlink"):
            monkeypatch.setattr(os, name, self._guarded(getattr(os, name)))

    def _guarded(self, operation):
        def guarded(*paths, **options):
            self.before_each(*paths)
            for file in filter(Path.exists, self):
                if any(file.absolute().is_relative_to(Path(path).absolute()) for path in paths):
                    raise PermissionError(errno.EACCES, "The file is being used by another process", str(paths[0]))
            return operation(*paths, **options)

        return guarded
