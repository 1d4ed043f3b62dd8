import subprocess
import sys
from types import SimpleNamespace

import pytest

import fem
from fem.hooks import Registry


def offering(*names):
    @fem.hookimpl
    def fem_limit_pressures():
        return [fem.LimitRule(name=name, description="") for name in names]

    return lambda: type("Plugin", (), {"fem_limit_pressures": staticmethod(fem_limit_pressures)})


def failing():
    raise ImportError("no module named 'gone'")


def test_offers_are_found_by_name_whatever_the_order():
    for plugins in ({"a": offering("x"), "b": offering("y")}, {"b": offering("y"), "a": offering("x")}):
        assert Registry(plugins).limits.packages == {"x": "a", "y": "b"}


def test_a_plugin_that_cannot_load_is_named_and_skipped():
    registry = Registry({"bad": failing, "good": offering("x")})
    assert list(registry.limits) == ["x"]
    with pytest.raises(fem.InputError, match=r"plugin bad is broken.*gone"):
        registry.limits.named("its-rule")


@pytest.mark.parametrize("hook", ["fem_limit_pressures", "fem_limit_presures"])
def test_a_wrong_answer_or_a_misspelt_hook_breaks_only_its_plugin(hook):
    plugin = type("Plugin", (), {hook: staticmethod(fem.hookimpl(lambda: [SimpleNamespace(name="z")]))})
    registry = Registry({"bad": lambda: plugin, "good": offering("x")})
    assert list(registry.limits) == ["x"]
    assert list(registry.broken) == ["bad"]


def test_two_plugins_cannot_claim_one_name():
    with pytest.raises(fem.InputError, match="a and b both offer the limit pressure 'x'"):
        Registry({"a": offering("x"), "b": offering("x")}).limits.named("x")


def test_every_public_name_exists_and_importing_fem_loads_nothing_heavy():
    assert all(getattr(fem, name) is not None for name in fem.__all__)
    script = "import sys, fem; print(sorted({'numpy', 'pydantic', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "[]"
