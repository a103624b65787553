"""Checks that the defaults of a release's library still have their values.

Takes the release's folder of rustdoc JSON, and cargo's JSON messages from two builds: the
release's and today's. One program, which prints each default, is linked against both. A field that
only one of them has is passed over, as a private one may come and go.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from items import Library

# Private fields that have taken another type since the release, and mean what they meant.
RETYPED: frozenset[str] = frozenset()


def expressions(library: Library) -> Iterator[str]:
    """Each `default()`, `new()` without arguments and `DEFAULT` constant that can be printed."""
    promises = library.promises()
    for path, promise in promises.items():
        owner, _, name = path.rpartition("::")
        if found := re.fullmatch(r"impl core::default::Default for ([\w:]+)(<.*>)?", path):
            yield f"<{found[1]}>::default()"
        elif name == "new" and promise.exact.startswith(f"fn() -> {owner}"):
            yield f"<{owner}>::new()"
        elif name.startswith("DEFAULT") and owner in library.names.values():
            yield path


def printed(wanted: list[str], messages: Path) -> list[str]:
    """What `{:#?}` makes of each expression, with the libraries of one build."""
    artifacts = [json.loads(line) for line in messages.read_text().splitlines()]
    libraries = {
        artifact["target"]["name"]: Path(file)
        for artifact in artifacts
        for file in artifact.get("filenames", [])
        if file.endswith(".rlib")
    }
    command = ["rustc", "-", "--edition=2024", "--cap-lints=allow"]
    command += [f"-Ldependency={folder}" for folder in {file.parent for file in libraries.values()}]
    command += [f"--extern={name}={file}" for name, file in libraries.items() if "hdmed" in name]
    source = "".join(f'print!("{{:#?}}\\0", {expression});\n' for expression in wanted)
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/defaults"
        main = f"fn main() {{\n{source}}}"
        if subprocess.run([*command, "-o", program], input=main, text=True, check=False).returncode:
            sys.exit("the program that prints the released defaults does not compile")
        return subprocess.check_output([program], text=True).split("\0")[:-1]


def values(expression: str, text: str) -> dict[str, str]:
    """The value of each field, at any depth, and the length of each list or set."""
    found: dict[str, str] = {}
    parents: list[tuple[str, list[str]]] = [("", [])]
    for line in (line.strip().removesuffix(",") for line in text.splitlines()):
        parent, siblings = parents[-1]
        if line in (")", "]", "}"):
            parents.pop()
            if found[parent] in ("[", "{"):
                found[f"{parent}.len()"] = str(len(siblings))
            continue
        field = re.fullmatch(r"(\w+): (.*)", line)
        name, value = (field[1], field[2]) if field else (str(len(siblings)), line)
        path = f"{parent}.{name}" if parent else expression
        siblings.append(path)
        # A sentence describes a value, and may be reworded.
        found[path] = "a sentence" if re.fullmatch(r'".* .*"', value) else value
        if value.endswith(("(", "[", "{")):
            parents.append((path, []))
    return found


def defaults(wanted: list[str], messages: Path) -> dict[str, str]:
    return {
        path: value
        for expression, text in zip(wanted, printed(wanted, messages), strict=True)
        for path, value in values(expression, text).items()
    }


def main() -> int:
    folder, *builds = map(Path, sys.argv[1:])
    wanted = sorted(set(expressions(Library(folder))))
    released, today = (defaults(wanted, messages) for messages in builds)
    if "<hdmed::Settings>::default().chains" not in released:
        sys.exit("the release's defaults were not found; has rustdoc's JSON changed?")
    shared = [path for path in released if path in today and path not in RETYPED]
    changed = [path for path in shared if released[path] != today[path]]
    for path in changed:
        print(f"{path} was released as {released[path]}, and is now {today[path]}")
    print(f"{len(shared) - len(changed)} of {len(shared)} released defaults are as they were")
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main())
