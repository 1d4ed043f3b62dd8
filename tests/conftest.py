import os

# Test processes run side by side, and would only fight over the cores with threads of their own.
if "PYTEST_XDIST_WORKER" in os.environ:
    for library in ("NUMBA", "RAYON", "OMP", "OPENBLAS"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
