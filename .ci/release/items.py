"""Checks that each public item of a release is still there, with its signature.

Takes two folders of rustdoc JSON: the release's and today's. cargo-semver-checks cannot do this
job, as it reads one crate at a time and so takes an item that has moved to another for lost.
"""

import json
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

Json = Any
# The compiler's own markers, which no stable program can name.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "TrivialClone"}
SIZED = "core::marker::Sized"
# What a type of ours is called if no released path leads to it.
UNNAMED = "(unreleased)"


class Promise(NamedTuple):
    """What must stay as it is, what may only shrink, and what may only grow."""

    exact: str
    needs: frozenset[str] = frozenset()
    gives: frozenset[str] = frozenset()

    def breaches(self, today: "Promise | None") -> Iterator[str]:
        if today is None:
            yield "is gone"
            return
        if today.exact != self.exact:
            yield f"has changed from `{self.exact}` to `{today.exact}`"
        yield from (f"now needs `{need}`" for need in sorted(today.needs - self.needs))
        yield from (f"is no longer {given}" for given in sorted(self.gives - today.gives))


def is_hidden(item: Json) -> bool:
    return {"other": "#[doc(hidden)]"} in item["attrs"]


class Scope:
    """Spells types without what may change freely: modules, aliases and parameters' names."""

    def __init__(self, library: "Library", crate: str, known: dict[str, str] | None = None) -> None:
        self.library, self.crate, self.known = library, crate, known or {}

    def within(self, generics: Json, letter: str) -> "Scope":
        known = dict(self.known)
        for is_lifetime, prefix in (True, f"'{letter.lower()}"), (False, letter):
            names = [one["name"] for one in generics["params"] if ("lifetime" in one["kind"]) == is_lifetime]
            known |= {name: f"{prefix}{place}" for place, name in enumerate(names)}
        return Scope(self.library, self.crate, known)

    def parameters(self, generics: Json) -> str:
        """Those that a program may name."""
        listed = []
        for one in generics["params"]:
            ((kind, inner),) = one["kind"].items()
            if kind == "const":
                listed.append(f"const {self.shape(inner['type'])}")
            elif not inner.get("is_synthetic"):
                default = f" = {self.shape(inner['default'])}" if inner.get("default") else ""
                listed.append(self.known[one["name"]] + default)
        return f"<{', '.join(listed)}>" if listed else ""

    def needs(self, generics: Json) -> frozenset[str]:
        """Each bound by itself, whether it is beside its parameter or after `where`."""
        pairs, unnamed = [], count(1)
        for one in generics["params"]:
            ((kind, inner),) = one["kind"].items()
            subject = f"impl #{next(unnamed)}" if inner.get("is_synthetic") else self.known[one["name"]]
            bounds = [SIZED, *self.bounds(inner["bounds"])] if kind == "type" else inner.get("outlives", [])
            pairs += [(subject, self.lifetime(bound)) for bound in bounds]
        for predicate in generics["where_predicates"]:
            ((kind, inner),) = predicate.items()
            if kind == "bound_predicate":
                pairs += [(self.shape(inner["type"]), bound) for bound in self.bounds(inner["bounds"])]
            elif kind == "lifetime_predicate":
                pairs += [(self.lifetime(inner["lifetime"]), self.lifetime(one)) for one in inner["outlives"]]
            else:
                pairs.append((self.shape(inner["lhs"]), self.shape(inner["rhs"])))
        return frozenset(
            f"{subject}: {bound}"
            for subject, bound in pairs
            if not bound.startswith("?") and (subject, f"?{bound}") not in pairs
        )

    def lifetime(self, name: str) -> str:
        return self.known.get(name, name)

    def bounds(self, bounds: list[Json]) -> list[str]:
        return sorted(self.shape(bound) for bound in bounds)

    def signature(self, signature: Json) -> str:
        # An `impl Trait` argument is a parameter, whose bounds are among the needs.
        arguments = Scope(self.library, self.crate, self.known | {"impl": "impl _"})
        inputs = [
            ("self: " if name == "self" else "") + arguments.shape(kind) for name, kind in signature["inputs"]
        ]
        return f"({', '.join(inputs)}) -> {self.shape(signature['output'])}"

    def path(self, path: Json) -> str:
        arguments = []
        if sugared := (path["args"] or {}).get("parenthesized"):
            arguments = [self.shape({"tuple": sugared["inputs"]}), f"Output = {self.shape(sugared['output'])}"]
        elif angled := (path["args"] or {}).get("angle_bracketed"):
            arguments = [self.shape(one) for one in angled["args"] if one != {"lifetime": "'_"}]
            arguments += sorted(f"{one['name']} = {self.shape(one['binding'])}" for one in angled["constraints"])
        found = self.library.find(self.crate, path["id"])
        if alias := found and self.library.item(*found)["inner"].get("type_alias"):
            names = [one["name"] for one in alias["generics"]["params"]]
            elided = ["'_"] * (len(names) - len(arguments))
            return Scope(self.library, found[0], dict(zip(names, elided + arguments))).shape(alias["type"])
        name = self.library.name(self.crate, path["id"])
        return f"{name}<{', '.join(arguments)}>" if arguments else name

    def shape(self, value: Json) -> str:
        if value is None:
            return "()"
        if isinstance(value, str):
            return value
        ((kind, inner),) = value.items()
        if kind in ("generic", "lifetime", "outlives"):
            return self.known.get(inner, inner)
        if kind in ("type", "primitive", "equality"):
            return self.shape(inner)
        if kind == "resolved_path":
            return self.path(inner)
        if kind == "trait_bound":
            return "?" * (inner["modifier"] == "maybe") + self.path(inner["trait"])
        if kind in ("borrowed_ref", "raw_pointer"):
            named = f"{self.lifetime(inner['lifetime'])} " if inner.get("lifetime") not in (None, "'_") else ""
            sign = "&" if kind == "borrowed_ref" else "*"
            return f"{sign}{named}{'mut ' * inner['is_mutable']}{self.shape(inner['type'])}"
        if kind == "tuple":
            return f"({', '.join(map(self.shape, inner))})"
        if kind == "slice":
            return f"[{self.shape(inner)}]"
        if kind == "array":
            return f"[{self.shape(inner['type'])}; {self.known.get(inner['len'], inner['len'])}]"
        if kind in ("impl_trait", "constraint"):
            return self.known.get("impl") or f"impl {' + '.join(self.bounds(inner))}"
        if kind == "dyn_trait":
            traits = sorted(self.path(one["trait"]) for one in inner["traits"])
            return f"dyn {' + '.join(traits + [self.lifetime(one) for one in [inner['lifetime']] if one])}"
        if kind == "qualified_path":
            trait = f" as {self.library.name(self.crate, inner['trait']['id'])}" if inner["trait"] else ""
            return f"<{self.shape(inner['self_type'])}{trait}>::{inner['name']}"
        if kind == "function_pointer":
            return f"fn{self.signature(inner['sig'])}"
        if kind in ("const", "use"):
            return json.dumps(inner)
        sys.exit(f"rustdoc's JSON has a kind of type that is not known here: {kind}")


class Library:
    """The crates of one version, with re-exports followed from one to another."""

    def __init__(self, folder: Path, release: "Library | None" = None) -> None:
        self.crates: dict[str, Json] = {
            path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")
        }
        self.defined = {
            (tuple(place["path"]), place["kind"]): (name, number)
            for name, crate in self.crates.items()
            for number, place in crate["paths"].items()
            if place["crate_id"] == 0 and number in crate["index"]
        }
        self.public = [
            entry
            for crate, content in sorted(self.crates.items())
            for entry in self.walk((crate, str(content["root"])), crate, ())
        ]
        # Wherever an item is defined, it is known by the shortest released path that leads to it.
        released = {path for path, _ in (release or self).public}
        self.names: dict[tuple[str, str], str] = {}
        for path, found in sorted(self.public, key=lambda entry: (entry[0].count("::"), entry[0])):
            if path in released and not isinstance(found, str):
                self.names.setdefault(found, path)

    def item(self, crate: str, number: int | str) -> Json:
        return self.crates[crate]["index"][str(number)]

    def find(self, crate: str, number: int | None) -> tuple[str, str] | None:
        """Where an item is defined, or None if that is in someone else's crate."""
        if self.crates[crate]["index"].get(str(number), {}).get("crate_id") == 0:
            return crate, str(number)
        place = self.crates[crate]["paths"].get(str(number))
        return place and self.defined.get((tuple(place["path"]), place["kind"]))

    def name(self, crate: str, number: int) -> str:
        if found := self.find(crate, number):
            return self.names.get(found) or f"{UNNAMED} {self.item(*found)['name']}"
        path = self.crates[crate]["paths"][str(number)]["path"]
        if path[0] in self.crates and len(path) > 1:
            return f"{UNNAMED} {path[-1]}"
        # An update of a dependency may move its types between its private modules.
        return "::".join(path if path[0] in ("std", "core", "alloc") else dict.fromkeys([path[0], path[-1]]))

    def children(self, crate: str, number: str, seen: tuple = ()) -> dict[tuple[str, bool], Any]:
        """What a module shows, by name and namespace. Someone else's item is only its name."""
        (inner,) = self.item(crate, number)["inner"].values()
        own, globbed = {}, {}
        for member in map(str, inner.get("items", inner.get("variants"))):
            item = self.item(crate, member)
            use = item["inner"].get("use")
            found = self.find(crate, use["id"]) if use else (crate, member)
            if is_hidden(item):
                continue
            if not found:
                own[use["name"], False] = self.name(crate, use["id"]) if use["id"] else use["source"]
            elif use and use["is_glob"]:
                globbed |= {} if found in seen else self.children(*found, (*seen, found))
            elif not is_hidden(self.item(*found)):
                is_value = bool(self.item(*found)["inner"].keys() & {"function", "constant", "static"})
                own[(use or item)["name"], is_value] = found
        return globbed | own

    def walk(self, found: Any, path: str, above: tuple) -> Iterator[tuple[str, Any]]:
        yield path, found
        if not isinstance(found, str) and found not in above and "module" in self.item(*found)["inner"]:
            for (name, _), child in self.children(*found).items():
                yield from self.walk(child, f"{path}::{name}", (*above, found))

    def promises(self) -> dict[str, Promise]:
        """What programs may rely on, by name."""
        promises = {}
        for path, found in self.public:
            if isinstance(found, str):
                promises[path] = Promise(found)
            elif "module" in self.item(*found)["inner"]:
                promises.setdefault(path, Promise("mod"))
            elif self.names.get(found) == path:
                promises.update(self.of_item(Scope(self, found[0]), found[1], path))
            elif found in self.names:
                promises[path] = Promise(f"the same as {self.names[found]}")
        # A trait's impl may be in any crate, and for a type that is not ours.
        for crate, content in self.crates.items():
            for item in content["index"].values():
                if "impl" in item["inner"] and not is_hidden(item):
                    promises.update(self.of_impl(Scope(self, crate), item["inner"]["impl"]))
        return promises

    def of_item(self, scope: Scope, number: int | str, path: str) -> Iterator[tuple[str, Promise]]:
        item = self.item(scope.crate, number)
        ((kind, inner),) = item["inner"].items()
        parameters, needs = "", frozenset()
        if "generics" in inner:
            scope = scope.within(inner["generics"], "U" if kind in ("function", "assoc_type") else "T")
            parameters, needs = scope.parameters(inner["generics"]), scope.needs(inner["generics"])
        if kind == "function":
            header = inner["header"]
            exact = f"{'async ' * header['is_async']}fn{parameters}{scope.signature(inner['sig'])}"
            needs |= {"unsafe"} if header["is_unsafe"] else set()
            yield path, Promise(exact, needs, frozenset(["const"] * header["is_const"]))
        elif kind == "trait":
            members = [self.item(scope.crate, member) for member in inner["items"]]
            required = {
                f"{member['name']} to be implemented"
                for member in members
                if not any(
                    member["inner"].get(sort, {}).get(key)
                    for sort, key in (("function", "has_body"), ("assoc_type", "type"), ("assoc_const", "value"))
                )
            }
            # Callers break if a trait's bounds tighten, and implementers if they loosen.
            bounds = sorted(needs | {f"Self: {bound}" for bound in scope.bounds(inner["bounds"])})
            exact = f"{'unsafe ' * inner['is_unsafe']}trait{parameters} where {', '.join(bounds)}"
            yield path, Promise(exact, frozenset(required), frozenset(["dyn compatible"] * inner["is_dyn_compatible"]))
            for name, promise in self.of_members(scope, inner["items"], path):
                yield name, promise._replace(gives=frozenset(f"bound by `{need}`" for need in promise.needs))
        elif kind in ("struct", "enum", "variant"):
            yield path, Promise(f"{kind}{parameters} {self.of_type(scope.crate, item, inner)}", needs)
            yield from self.of_members(scope, self.body(inner)[1], path)
        elif kind == "struct_field":
            yield path, Promise(scope.shape(inner))
        elif kind in ("constant", "assoc_const", "static", "type_alias", "assoc_type"):
            bounds = "".join(f": {bound}" for bound in scope.bounds(inner.get("bounds", [])))
            yield path, Promise(f"{scope.shape(inner['type'])}{parameters}{bounds}", needs)
        else:
            yield path, Promise(kind)

    def of_members(self, scope: Scope, members: list[int], path: str) -> Iterator[tuple[str, Promise]]:
        for member in members:
            if not is_hidden(item := self.item(scope.crate, member)):
                # A field and a method may share a name.
                separator = "." if "struct_field" in item["inner"] else "::"
                yield from self.of_item(scope, member, f"{path}{separator}{item['name']}")

    def body(self, inner: Json) -> tuple[str, list[int], bool]:
        """A type's form, its public fields or variants, and whether it has private ones."""
        form, body = inner.get("kind", "made"), inner
        if isinstance(form, dict):
            ((form, body),) = form.items()
        if isinstance(body, list):
            return form, [field for field in body if field is not None], None in body
        return form, body.get("variants", body.get("fields", [])), body.get("has_stripped_fields", False)

    def of_type(self, crate: str, item: Json, inner: Json) -> str:
        form, members, has_private = self.body(inner)
        # A program may list every member of an exhaustive type, so none may be added to it.
        if "non_exhaustive" in item["attrs"] or has_private:
            return "open"
        return f"{form} of [{', '.join(sorted(self.item(crate, one)['name'] for one in members))}]"

    def of_impl(self, scope: Scope, block: Json) -> Iterator[tuple[str, Promise]]:
        if block["blanket_impl"] or block["is_negative"]:
            return
        scope = scope.within(block["generics"], "T")
        owner = scope.known["Self"] = scope.shape(block["for"])
        needs = scope.needs(block["generics"])
        trait = scope.path(block["trait"]) if block["trait"] else ""
        if UNNAMED in owner + trait or trait.split("::")[-1] in UNSTABLE_TRAITS:
            return
        if trait:
            path = f"impl {trait} for {owner}"
            yield path, Promise("impl", needs)
            types = [one for one in block["items"] if "assoc_type" in self.item(scope.crate, one)["inner"]]
            yield from self.of_members(scope, types, f"<{owner} as {trait}>")
        else:
            for name, promise in self.of_members(scope, block["items"], owner):
                yield name, promise._replace(needs=promise.needs | needs)


def main() -> int:
    release = Library(Path(sys.argv[1]))
    released, today = release.promises(), Library(Path(sys.argv[2]), release).promises()
    if "hdmed::Analysis::fit" not in released:
        sys.exit("the release's items were not found; has rustdoc's JSON changed?")
    broken = {name: found for name, promise in released.items() if (found := [*promise.breaches(today.get(name))])}
    for name, breaches in broken.items():
        print(f"{name} was released, and {', and '.join(breaches)}")
    print(f"{len(released) - len(broken)} of {len(released)} released items are as they were")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
