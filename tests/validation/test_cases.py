"""The cases of the manual's validation table."""

import pytest
from support.checks import topics


@pytest.mark.parametrize("case", [case for topic in topics() for case in topic.CASES], ids=lambda case: case.__name__)
def test_agrees_with_its_source(case):
    checks = list(case())
    assert checks
    assert [check for check in checks if not check.holds] == []
