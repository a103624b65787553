"""Compiles and runs the Rust of a release's manual and examples against today's facade.

Takes the release's commit, and a file of cargo's JSON messages from building today's workspace.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from changelog import is_listed

CRATES = ("hdmed", "criterion", "statrs")


@dataclass
class Program:
    """A whole program, and the file that shows it."""

    origin: str
    source: str
    is_run: bool


def git(*arguments: str) -> str:
    return subprocess.run(["git", *arguments], capture_output=True, text=True, check=True).stdout


def programs(commit: str) -> Iterator[Program]:
    """The names in the manual's prose, each example, and each block of Rust in the manual."""
    yield Program("names.rs", Path(__file__).with_name("names.rs").read_text(), is_run=False)
    shown = ["README.md", "docs", "crates/hdmed/README.md", "crates/hdmed/examples"]
    for path in git("ls-tree", "-r", "--name-only", commit, *shown).split():
        if path.endswith(".rs"):
            yield Program(path, git("show", f"{commit}:{path}"), is_run=True)
        elif path.endswith(".md"):
            page = git("show", f"{commit}:{path}")
            for options, code in re.findall(
                r"^```rust(.*?)\n(.*?)^```", page, re.MULTILINE | re.DOTALL
            ):
                source = code if "fn main(" in code else f"fn main() {{\n{code}}}"
                yield Program(path, source, is_run="no_run" not in options)


def linking(messages: Path) -> list[str]:
    """The flags that give rustc the crates that those programs use."""
    flags = []
    for message in map(json.loads, messages.read_text().splitlines()):
        for file in message.get("filenames", []):
            if file.endswith(".rlib") and message["target"]["name"] in CRATES:
                flags += [f"--extern={message['target']['name']}={file}", f"-L{Path(file).parent}"]
        flags += [f"-L{path}" for path in message.get("linked_paths", [])]
    return flags


def breaks(program: Program, flags: list[str]) -> list[str]:
    """What goes wrong with it, but for what the changelog lists."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["rustc", "-", "--edition=2024", "--error-format=json", f"--out-dir={folder}"]
        command += ["-Copt-level=1"] if program.is_run else ["--emit=metadata"]
        built = subprocess.run(
            [*command, *flags], input=program.source, capture_output=True, text=True, check=False
        )
        if built.returncode:
            messages = map(json.loads, built.stderr.splitlines())
            errors = [own for own in messages if own["level"] == "error" and own["spans"]]
            unlisted = [
                own["rendered"]
                for own in errors
                if not any(map(is_listed, re.findall(r"`([^`]+)`", own["message"])[:1]))
            ]
            return unlisted if errors else [built.stderr]
        if not program.is_run:
            return []
        ran = subprocess.run(
            f"{folder}/rust_out", cwd=folder, capture_output=True, text=True, check=False
        )
        return [ran.stderr] if ran.returncode and not is_listed(program.origin) else []


def main(commit: str, messages: str) -> int:
    released, flags = list(programs(commit)), linking(Path(messages))
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda program: breaks(program, flags), released))
    for program, faults in zip(released, found, strict=True):
        for fault in faults:
            print(f"{program.origin} of {commit} is broken, and not in the changelog:\n{fault}")
    print(f"{found.count([])} of the {len(found)} Rust programs of {commit} pass")
    return int(any(found))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
