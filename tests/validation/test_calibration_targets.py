"""Calibrated springs against finite elements, and intervals against the springs that readings were made from."""

import numpy as np
import pytest
from support.models import example, site
from support.readings import coverage

import fem


def test_calibrated_springs_follow_finite_elements_in_case_n():
    found = fem.calibrate(example("braced-excavation"))
    springs, elements = fem.run(found.calibrated), found.reference
    assert len(springs.stages) == 7
    for ours, theirs in zip(springs.stages[1:], elements.stages[1:], strict=True):
        assert ours.max_deflection == pytest.approx(theirs.max_deflection, rel=0.1)
        assert ours.max_moment == pytest.approx(theirs.max_moment, rel=0.1)
    for name, force in springs.design_forces.items():
        assert 0.95 <= force / max(stage.supports.get(name, 0) for stage in elements.stages) <= 1.3


def test_calibrated_springs_follow_the_quay_and_say_that_its_tie_is_short():
    found = fem.calibrate(example("backfilled-quay").changed({"mesh.fineness": 0.3}))
    assert max(found.error["after"].values()) < 0.1
    ours, theirs = (run.stages[-1].supports["tie"] for run in (found.after, found.reference))
    assert ours < 0.9 * theirs < found.after.design_forces["tie"]
    assert any(f"'tie' {ours / theirs:.2f}" in warning for warning in found.warnings)


def test_intervals_hold_the_true_springs_about_as_often_as_they_claim(tmp_path):
    """A short form of benchmarks/calibration_coverage.py."""
    pit = site({"method": "springs", "layers.0.c": 1})
    found = coverage(pit, 2, range(15), tmp_path, spacing=0.5)
    has_truth, has_band = np.concatenate([found["max_deflection"], found["max_moment"]]).T
    assert has_band.all()
    assert has_truth.mean() >= 0.8  # two standard errors of 15 walls below 95%; a band half as wide holds 70%
    covered, determined = np.concatenate(list(found.values())).T
    assert determined.mean() > 0.5
    assert 0.88 <= covered[determined].mean() < 1
