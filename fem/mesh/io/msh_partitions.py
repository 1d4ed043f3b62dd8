"""Telling a whole partitioned `.msh` from one of its pieces."""

from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Ints
from fem.errors import InputError

_WHOLE = "save it as one file, with Mesh.PartitionSplitMeshFiles = 0"


@dataclass
class Partitions:
    named: set[int] = field(default_factory=set)
    """The partitions that the file shows to have cells."""
    present: set[int] = field(default_factory=set)
    """Those whose own cells it holds."""
    of_surface: dict[int, list[int]] = field(default_factory=dict)
    ghosts: set[int] = field(default_factory=set)
    """The entities that hold copies of other partitions' cells."""

    def add_labels(self, labels: Ints) -> None:
        """Version 2: cells' rows of a count, their own partition and, negative, those in which they are ghosts."""
        if labels.shape[1] > 1:
            labels = labels[labels[:, 0] == labels.shape[1] - 1]
            self.present.update(np.unique(labels[:, 1]).tolist())
            self.named.update(np.unique(np.abs(labels[:, 1:])).tolist())

    def refuse_a_piece(self, file_number: int | None) -> None:
        """`file_number` ends the file's name if another piece lies beside it: version 2 may have no other sign."""
        if self.present and (self.named - self.present or self.present == {file_number}):
            held = ", ".join(map(str, sorted(self.present)))
            raise InputError(f"holds only partition {held} of a partitioned mesh; {_WHOLE}")
