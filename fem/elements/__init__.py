"""Elements, in blocks that all answer the same few calls."""

import os

# Between kernels the sparse solver needs the cores, so OpenMP's threads must sleep, not spin.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
