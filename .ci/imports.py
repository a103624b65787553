"""Fails if two modules of a crate import each other, directly or through others.

A folder counts as one module beside its siblings. A parent and its children may know each other.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]


def modules(source: Path) -> dict[Module, str]:
    """Each module's code, without its comments and its tests."""
    found = {}
    for path in source.rglob("*.rs"):
        parts = path.relative_to(source).with_suffix("").parts
        code = re.sub(r"//.*", "", path.read_text()).split("#[cfg(test)]\nmod tests {")[0]
        found[parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts] = code
    for module, code in list(found.items()):
        for name in re.findall(r"#\[cfg\(test\)\]\nmod (\w+);", code):
            found.pop((*module, name), None)
        for name in re.findall(r'#\[cfg\(test\)\]\n#\[path = "(\w+).rs"', code):
            found.pop((*module[:-1], name), None)
    return found


def paths(code: str) -> Iterator[list[str]]:
    """Each path that starts in this crate, with one level of braces opened."""
    for start, braced in re.findall(r"\b((?:crate|super)(?:::\w+)*)(?:::\{([^}]*)\})?", code):
        for end in re.findall(r"[\w:]+", braced) or [""]:
            yield [part for part in f"{start}::{end}".split("::") if part]


def target(path: list[str], origin: Module, known: dict[Module, str]) -> Module:
    """The module that defines what a path names, following its parents' re-exports."""
    place = origin
    for part in path:
        if part in ("crate", "super"):
            place = place[:-1] if part == "super" else ()
        elif (*place, part) in known:
            place = (*place, part)
        else:
            export = re.search(rf"\buse (?:self::)?(\w+)::[^;]*\b{part}\b", known.get(place, ""))
            return (*place, export[1]) if export and (*place, export[1]) in known else place
    return place


def cycle(source: Path) -> list[Module] | None:
    """Some modules that import one another in a ring, if there are any."""
    known, order = modules(source), TopologicalSorter[Module]()
    for origin, code in known.items():
        for used in (target(path, origin, known) for path in paths(code)):
            forks = (
                depth
                for depth, pair in enumerate(zip(origin, used, strict=False), 1)
                if len({*pair}) > 1
            )
            if depth := next(forks, None):
                order.add(origin[:depth], used[:depth])
    try:
        order.prepare()
    except CycleError as error:
        return list(error.args[1])
    return None


def main() -> int:
    sources = (path.with_name("src") for path in Path("crates").glob("*/Cargo.toml"))
    rings = {source: ring for source in sources if (ring := cycle(source))}
    for source, ring in rings.items():
        print(f"{source}: {' is imported by '.join('::'.join(module) for module in ring)}")
    return int(bool(rings))


if __name__ == "__main__":
    sys.exit(main())
