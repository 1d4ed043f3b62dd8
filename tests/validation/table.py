"""Runs every validation case and writes the table of docs/validation.md: `python tests/validation/table.py`."""

import re
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
START, END = "<!-- table: written by tests/validation/table.py -->", "<!-- end of table -->"


def main():
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from support.checks import topics

    rows = ["| Case | Source | Expected | Computed | Difference | Allowed |", "|---|---|--:|--:|--:|--:|"]
    failed = []
    for topic in topics():
        rows.append(f"| **{topic.__doc__}** | | | | | |")
        for check in (check for case in topic.CASES for check in case()):
            figures = f"{check.expected:.4g} | {check.computed:.4g} | {round(check.error, 4) + 0:.2%}"
            rows.append(f"| {check.case} | {check.source} | {figures} | {100 * check.tolerance:.2g}% |")
            failed += [] if check.holds else [check.case]
    table = "\n\n".join([START, "\n".join(rows), END])
    text = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(re.sub(f"{START}.*{END}", lambda _: table, text, flags=re.DOTALL), encoding="utf-8")
    return f"Outside their tolerance: {'; '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
