import importlib.util
import os
import re

import pytest

# Test processes run side by side, and would only fight over the cores with threads of their own.
if "PYTEST_XDIST_WORKER" in os.environ:
    for library in ("NUMBA", "RAYON", "OMP", "OPENBLAS"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")

_ABSENT = [name for name in ("gmsh", "numba", "pyvista") if importlib.util.find_spec(name) is None]


def _skipped_if_absent(report):
    """Some platforms have no wheel of these packages. There, a test that fails for want of one is skipped."""
    for name in _ABSENT if report.failed else ():
        if re.search(f"No module named '{name}'|{name},? (which )?is not installed", report.longreprtext, re.I):
            report.outcome, report.longrepr = "skipped", (report.fspath, 0, f"needs {name}")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _skipped_if_absent((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _skipped_if_absent((yield))
