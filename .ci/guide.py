"""Runs the guide's examples in the program, R and Python, and checks what it and the README quote.

The code that downloads the data is not run: the same tables are taken from HDMED_DATA.
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
NUMBER = re.compile(r"-?\d+(\.\d+)?")


def blocks(page: str, language: str) -> list[str]:
    """The page's fenced blocks of one language."""
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def words(text: str) -> list[str]:
    """The words, without the punctuation around them."""
    return [word.strip("(),;.:") for word in text.split()]


def is_alike(quoted: str, printed: str) -> bool:
    """An estimate may differ by a few Monte Carlo errors, as on another processor."""
    if "." in quoted and NUMBER.fullmatch(quoted) and NUMBER.fullmatch(printed):
        return math.isclose(float(quoted), float(printed), rel_tol=0.1, abs_tol=0.06)
    return quoted == printed


def check_quotes(page: str, printed: str) -> None:
    """Each passage between cuts must be printed, after the one before it."""
    rest = words(printed)
    for passage in "...".join(blocks(page, "text")).split("..."):
        wanted = words(passage)
        for start in range(len(rest) - len(wanted) + 1):
            if all(map(is_alike, wanted, rest[start : start + len(wanted)])):
                rest = rest[start + len(wanted) :]
                break
        else:
            sys.exit(f"{passage}\nis not in\n{printed}")


def check_paragraphs(guide: str) -> None:
    """Each estimate in a results paragraph must be in its section's quoted output."""
    for section in guide.split("\n## "):
        quoted = words(" ".join(blocks(section, "text")))
        for word in words(" ".join(re.findall(r"^> (.*)", section, re.MULTILINE))):
            if "." in word and NUMBER.fullmatch(word) and word not in quoted:
                sys.exit(f"{word} is not in the output of '{section.splitlines()[0]}'")


def run(command: list[str], script: str) -> str:
    """What a script prints, in a new folder that has the data and the network."""
    data = Path(os.environ["HDMED_DATA"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for cohort in ["qmdiab", "terunuma", "nightingale"]:
            (folder / cohort).symlink_to(data / "cohorts" / cohort)
        (folder / "rygb").symlink_to(data / "rygb/as-published")
        (folder / "gem").mkdir()
        (folder / "gem/Human-GEM.xml.gz").symlink_to(data / "networks/sbml/Human-GEM.xml.gz")
        (folder / "script").write_text(script)
        return subprocess.check_output([*command, "script"], cwd=folder, text=True)


def main() -> None:
    """Checks all three front ends."""
    guide = (ROOT / "docs/guide.md").read_text()
    check_paragraphs(guide)
    program = 'hdmed() { "$HDMED_PROGRAM" "$@"; }\n'
    printed = run(["bash", "-e"], program + "".join(blocks(guide, "sh")))
    check_quotes(guide, printed)
    check_quotes((ROOT / "README.md").read_text(), printed)
    in_r = [block for block in blocks(guide, "r") if "download.file" not in block]
    check_quotes(guide, run(["Rscript"], "".join(in_r)))
    check_quotes(guide, run([sys.executable], "".join(blocks(guide, "python"))))


if __name__ == "__main__":
    main()
