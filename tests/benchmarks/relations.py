"""What must not matter, over seeded cases: python tests/benchmarks/relations.py [--write] [--seeds A:B] [KIND ...]

Prints every breach, and then a table. --write puts the table into docs/validation.md as well.
"""

import argparse
import collections
import multiprocessing
import os
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import mesh_relations, plugin_relations, section_relations, site_relations

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
CASES = site_relations.CASES | section_relations.CASES | mesh_relations.CASES | plugin_relations.CASES
SEEDS = collections.defaultdict(
    lambda: 40, {"site by FE": 30, "section by FE": 5, "FE beside springs": 30, "velocity-field": 15}
)
SEEDS |= dict.fromkeys(mesh_relations.CASES, 10)


def relations_of(case):
    kind, seed = case
    return kind, seed, list(CASES[kind](seed))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(CASES))
    parser.add_argument("--seeds", type=lambda text: range(*map(int, text.split(":"))))
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    cases = [(kind, seed) for kind in options.kinds or CASES for seed in options.seeds or range(SEEDS[kind])]
    for library in ("NUMBA", "RAYON", "OMP", "OPENBLAS"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    counts = collections.defaultdict(collections.Counter)
    with multiprocessing.get_context("spawn").Pool() as pool:
        for kind, seed, relations in pool.imap(relations_of, cases):
            broken = [relation for relation in relations if not relation.holds]
            for name, _, unsafe, detail in broken:
                print(f"{kind} {seed}: {name}: {detail}{' (UNSAFE)' * bool(unsafe)}", flush=True)
            tally = [1, len(relations), bool(broken), any(relation.unsafe for relation in broken)]
            for row in (kind, "**All**"):
                counts[row].update(dict(enumerate(map(int, tally))))
    rows = [["Kind", "Cases", "Relations", "Cases that broke one", "Unsafe, with no warning"], ["---", *["--:"] * 4]]
    rows += [[kind, *(counts[kind][column] for column in range(4))] for kind in sorted(counts, key="**All**".__eq__)]
    table = "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)
    print(table)
    if options.write:
        place = re.compile("(?<=<!-- relations -->\n).*?(?=<!-- end -->)", re.DOTALL)
        PAGE.write_text(place.sub(table, PAGE.read_text(encoding="utf-8"), count=1), encoding="utf-8")


if __name__ == "__main__":
    main()
