"""The breaks that docs/changelog.md owns up to."""

import re
from pathlib import Path

CHANGELOG = Path(__file__).parents[2] / "docs/changelog.md"


def plain(name: str) -> str:
    """A flag as its key, and a Rust path or a key of run.json as its last part."""
    last = name.split("::")[-1].lstrip("-").replace("-", "_")
    return last if re.search(r"\.(csv|tsv|svg|md|rs|html)$", last) else last.split(".")[-1]


def is_listed(name: str) -> bool:
    """Whether a row under "Unreleased" names it in its first cell, and has an upgrade step."""
    unreleased = re.search(
        r"^## Unreleased\n(.*?)(?=^## |\Z)", CHANGELOG.read_text(), re.MULTILINE | re.DOTALL
    )
    lines = unreleased[1].splitlines() if unreleased else []
    rows = [line.strip("| ").split("|") for line in lines if line.startswith("|")]
    return any(
        plain(name) == plain(listed)
        for cells in rows
        if len(cells) == 3 and cells[-1].strip()
        for listed in re.findall(r"`([^`]+)`", cells[0])
    )
