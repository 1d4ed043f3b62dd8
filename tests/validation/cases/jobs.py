"""The worked examples, at half their fineness"""

from support.by_hand import governing, paired_stages
from support.checks import Check


def against_own_mesh(name, stages):
    site, own = (governing(run) for run in zip(*stages, strict=True))
    assert site.keys() == own.keys()
    for label in site:
        if not label.startswith("shear"):  # Its peak beside a support is still moving on meshes this coarse.
            yield Check(f"`{name}`: {label}", "The same job as an own mesh", own[label], site[label], 0.05)


def cantilever():
    yield from against_own_mesh("cantilever", paired_stages("cantilever"))


def basement():
    """The slab lifts off the ground, and spans 20 m under 3.6 m of water less its own weight."""
    stages = paired_stages("basement")
    yield from against_own_mesh("basement", stages)
    exact, moment = (9.81 * 3.6 - 24 * 1.2) * 20**2 / 8, abs(stages[-1][0].beams["slab"].moment).max()
    yield Check("The same", "Net uplift on a simple span, w L² / 8", exact, moment, 0.02)


def backfilled_quay():
    yield from against_own_mesh("backfilled-quay", paired_stages("backfilled-quay"))


def soldier_piles():
    yield from against_own_mesh("soldier-piles", paired_stages("soldier-piles"))


CASES = [cantilever, basement, backfilled_quay, soldier_piles]
