"""The source keeps to the order of docs/architecture.md, and plugins to the public API."""

import ast
import re
from pathlib import Path

import fem

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ORDER = re.findall(r"^\| `(\w+)(?:/|\.py)` \|", PAGE.partition("| Elsewhere")[0], re.MULTILINE)
EXCEPTIONS = {("model", "hooks"), ("results", "view"), ("checking", "view")}


def imported(path):
    """Modules, but for those that only the type checker sees."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    tree.body = [
        node for node in tree.body if not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test))
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module


def test_the_page_lists_every_package():
    parts = {path.stem for path in (ROOT / "fem").iterdir() if path.name[0] != "_" and path.name != "py.typed"}
    assert parts == set(ORDER)


def test_a_package_imports_only_those_above_it():
    upward = set()
    for path in (ROOT / "fem").rglob("*.py"):
        own = path.relative_to(ROOT / "fem").parts[0].removesuffix(".py")
        for module in imported(path):
            assert not module.startswith("fem_"), path
            other = module.split(".")[1] if module.startswith("fem.") else own
            if own in ORDER and ORDER.index(other) > ORDER.index(own):
                upward.add((own, other))
    assert upward == EXCEPTIONS


def test_plugins_use_only_the_public_api():
    for path in (ROOT / "plugins").rglob("*.py"):
        own = path.relative_to(ROOT / "plugins").parts[0]
        ours = {
            module.split(".")[0] if module.startswith("fem_") else module
            for module in imported(path)
            if module.startswith("fem")
        }
        assert ours <= {"fem", own}, path
        used = {
            node.attr
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "fem"
        }
        assert used <= set(fem.__all__), path
