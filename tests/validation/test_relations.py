"""A few of the benchmark's seeded cases: what must not matter to a site or a mesh does not."""

import pytest
from support import mesh_relations, section_relations, site_relations

CASES = site_relations.CASES | section_relations.CASES | mesh_relations.CASES
SEEDS = {
    "site by FE": [3],
    "site on springs": range(6),
    "site on one-sided springs": range(4),
    "FE beside springs": [1, 2, 6],
    "section by FE": [3],
    "section on springs": range(6),
    "own mesh: slope": [1],
    "own mesh: footing": [2],
    "own mesh: pit": [2],
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind, seeds in SEEDS.items() for seed in seeds])
def test_relations_hold(kind, seed):
    relations = list(CASES[kind](seed))
    assert len(relations) >= 2
    assert [relation for relation in relations if not relation.holds] == []


def test_a_one_sided_wall_that_a_preload_pulls_back_is_warned_of():
    *_, last = CASES["site on one-sided springs"](15)
    assert last.name == "the method applies"


def test_a_cantilever_whose_strip_the_wedges_underrate_is_warned_of():
    *_, moment = CASES["FE beside springs"](7)
    assert not moment.holds and not moment.unsafe
