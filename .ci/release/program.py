"""Checks that each command, flag, default, file and column of a released program is still there.

Takes today's program and the stored reading of the release's, which `--store` makes from the same commands.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from changelog import is_listed

SHORT = "--chains 1 --warmup 50 --draws 50"
FIT = (
    "fit --samples ../in/{0}/samples.csv --metabolites ../in/{0}/metabolites.csv "
    "--network ../in/{0}/network.tsv --exposure exposure --outcome outcome --covariates covariate"
)
SIZE = "--size 60,12"
FAMILIES = {
    "gaussian": "",
    "binary": "--family binary",
    "survival": "--family survival --event event",
    "count": "--family count",
    "student-t": "--family student-t",
}
SIMULATIONS = [
    f"simulate --scenario S2 {SIZE} --sample-size 200 --family {family} --out {family}" for family in FAMILIES
]
FITS = {family: f"{FIT.format(family)} {flags}" for family, flags in FAMILIES.items()}
DESIGNS = {
    **FITS,
    "offset": FITS["count"] + " --offset weight",
    "case-control": FITS["binary"] + " --case-control",
    "prevalence": FITS["binary"] + " --case-control --prevalence 0.05",
    "subject": FITS["gaussian"] + " --subject pair",
    "weights": FITS["gaussian"] + " --weights weight",
    "imputation": FITS["gaussian"].replace("samples.csv", "imputed.csv") + " --imputation .imp",
    "arms": FITS["gaussian"].replace("--exposure exposure", "--exposure arm"),
}
COMMANDS = [
    *SIMULATIONS,
    *(
        f"{fit} {SHORT} --model {model} --keep-metabolite-draws --out {name}-{model}"
        for name, fit in DESIGNS.items()
        for model in ("pls", "joint")
    ),
    *(f"{fit} {SHORT} --model joint --interaction --out {name}-interaction" for name, fit in FITS.items()),
    f"{FITS['gaussian']} {SHORT} --model pls --permutations 1 --out permutations",
    f"{FITS['gaussian']} {SHORT} --model pls --prior independent --out independent",
    f"{FITS['gaussian']} {SHORT} --model pls --log2 --screen-fdr 0.5 --out prepared".replace("metabolites.csv", "raw.csv"),
    f"{FITS['gaussian']} {SHORT} --model pls --untargeted --compounds ../in/compounds.csv --out untargeted".replace(
        "metabolites.csv", "features.csv"
    ),
    f"{FITS['gaussian']} --model pls --out defaults",
    "report gaussian-joint --out report",
    *(
        f"study --scenario S2 {SIZE} --family {family} --model joint --replicates 1 {SHORT} --out {family}/scores.csv"
        for family in FAMILIES
    ),
    "network ../in/gaussian/network.tsv --metabolites ../in/gaussian/metabolites.csv "
    "--export network.csv --export-compounds compounds.csv --export-matches matches.csv",
]
# These parts of run.json hold what was asked for, or else the default, and nothing that is sampled.
SETTINGS = ("seed", "family", "model", "settings", "data_settings", "summary")
# The released defaults that run.json does not hold. Spelling them out must change no table.
UNRECORDED = {
    f"{FITS['gaussian']} {SHORT} --model pls --out .": ["--prior ising", "--auxiliary-sweeps 2", "--outcome-sweeps 2", "--slab-variance 10"],
        f"{FITS['gaussian']} {SHORT} --out .": ["--model pls"],
f"{FITS['gaussian']} {SHORT} --screen-fdr 0.5 --out .": ["--screen-on exposure"],
    "simulate --scenario S2 --out .": ["--seed 1", "--family gaussian", "--sample-size 100"],
    f"study --scenario S2 {SIZE} {SHORT} --out scores.csv": ["--replicates 100"],
    f"study --scenario S2 {SIZE} --replicates 1 --out scores.csv": [
        "--first 1 --seed 1",
        "--chains 2 --warmup 500 --draws 2500",
        "--model pls",
        "--family gaussian --prior ising --reach auto",
        "--threshold 0.5 --level 0.95",
    ],
}
# The values in these columns are names that scripts look for.
NAMING_COLUMNS = ("effect", "scale", "measure")


class Refused(Exception):
    pass


def run(program: str, command: str, folder: str | None = None) -> str:
    arguments = [program, *command.split()]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise Refused(f"{program} {command} fails: {done.stderr.strip()}")
    return done.stdout


def flags(program: str) -> Iterator[str]:
    listing = run(program, "-h").split("Commands:")[1].split("Options:")[0]
    for command in set(re.findall(r"^  (\w+)", listing, re.MULTILINE)) - {"help"}:
        for entry in re.split(r"\n {2,6}(?=-\w, |--\w|<)", run(program, f"{command} --help"))[1:]:
            flag = re.sub(r"^-\w, ", "", entry).split()[0]
            yield f"the flag {flag} of {command}"
            values = re.findall(r"^ +- ([\w-]+)", entry, re.MULTILINE)
            for listed in re.findall(r"\[possible\s+values:([^]]*)]", entry):
                values += re.findall(r"[\w-]+", listed)
            yield from (f"the value {value} of {flag} of {command}" for value in values)


def keys(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield f"{path}.{key}"
            yield from keys(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from keys(part, path)


def settings(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from settings(part, f"{path}.{key}")
    else:
        yield path, json.dumps(value)


def write_inputs(program: str, folder: Path) -> None:
    """Simulates the studies that both programs fit, and adds what the designs need."""

    def read(path: Path) -> list[list[str]]:
        return list(csv.reader(path.read_text().splitlines()))

    def write(path: Path, *rows: list[Any]) -> None:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)

    for family, command in zip(FAMILIES, SIMULATIONS):
        run(program, command, str(folder))
        header, *rows = read(folder / family / "samples.csv")
        header += ["pair", "weight", "arm"]
        rows = [[*row, f"P{place // 2}", 1 + place % 5 / 4, "abc"[place % 3]] for place, row in enumerate(rows)]
        write(folder / family / "samples.csv", header, *rows)
        write(folder / family / "imputed.csv", [*header, ".imp"], *([*row, copy] for copy in (1, 2) for row in rows))
        # A shared factor gives the joint model a background, and so its columns.
        header, *rows = read(folder / family / "metabolites.csv")
        rows = [[row[0], *(float(cell) + place * 7 % 11 / 5 for cell in row[1:])] for place, row in enumerate(rows)]
        write(folder / family / "metabolites.csv", header, *rows)
    (first, *names), *rows = read(folder / "gaussian/metabolites.csv")
    write(folder / "gaussian/raw.csv", [first, *names], *([row[0], *(2 ** float(cell) for cell in row[1:])] for row in rows))
    carbons = range(2, 2 + len(names))
    write(folder / "compounds.csv", ["id", "formula"], *([name, f"C{count}H4O2"] for name, count in zip(names, carbons)))
    # Each is its compound and a proton.
    write(folder / "gaussian/features.csv", [first, *(f"{12 * count + 37.0284:.4f}_1.5" for count in carbons)], *rows)


def outputs(program: str, folder: Path) -> Iterator[tuple[str, str | None]]:
    folder.mkdir()
    for command in COMMANDS:
        try:
            run(program, command, str(folder))
        except Refused as refusal:
            print(refusal)
        else:
            yield f"the command {command}", None
    for path in folder.rglob("*.*"):
        name = str(path.relative_to(folder))
        # How many pathways get a figure depends on the draws.
        yield f"the file {re.sub(r'-[0-9]+[.]svg', '-N.svg', name)}", None
        if path.suffix == ".json":
            record = json.loads(path.read_text())
            # Whether any one run has a warning depends on the draws.
            found = (re.sub(r".*[.]warnings[.]", "run.json.warnings.", key) for key in keys(record, name))
            yield from ((f"the key {key}", None) for key in found)
            for part in record.keys() & SETTINGS:
                yield from settings(record[part], f"the setting {name}.{part}")
        elif name == "defaults/analysis.toml":
            spec = tomllib.loads(path.read_text())
            yield from ((f"the default {key}", json.dumps(spec[key])) for key in spec.keys() - {"version"})
        elif path.suffix in (".csv", ".tsv"):
            separator = "," if path.suffix == ".csv" else "\t"
            table = csv.DictReader(path.read_text().splitlines(), delimiter=separator)
            yield from ((f"the column {column} of {name}", None) for column in table.fieldnames or [])
            if path.name in ("effects.csv", "truth.csv", "scores.csv"):
                for row in table:
                    yield from ((f"{row[key]} in {name}", None) for key in NAMING_COLUMNS if key in row)


def changed_defaults(program: str, folder: Path) -> Iterator[str]:
    def tables(command: str) -> dict[str, bytes]:
        with tempfile.TemporaryDirectory(dir=folder) as out:
            run(program, command, out)
            return {path.name: path.read_bytes() for path in Path(out).glob("*.[ct]sv")}

    for command, defaults in UNRECORDED.items():
        try:
            plain = tables(command)
            for default in defaults:
                differs = not plain or tables(f"{command} {default}") != plain
                if differs and not all(map(is_listed, re.findall(r"--[\w-]+", default))):
                    yield f"{default} was released as the default of {command.split()[0]}, and is not now"
        except Refused as refusal:
            yield str(refusal)


def by_folder(reading: dict[str, str | None]) -> Iterator[str]:
    """One line of JSON for each name and value, with the folders of results that have it."""
    folders: dict[tuple[str, str | None], list[str]] = {}
    for name, value in sorted(reading.items()):
        place = None if name.startswith("the command ") else re.search(r" ([\w-]+)/", name)
        general = name.replace(place[0], " */", 1) if place else name
        folders.setdefault((general, value), []).append(place[1] if place else "")
    return (json.dumps([*entry, " ".join(own)]) for entry, own in folders.items())


def subject(name: str) -> str:
    """What the changelog must list for this to change."""
    words = name.split()
    return re.sub(r".*/(contrast-\d+-)?", "", words[2]) if words[0] == "the" else words[0]


def main() -> int:
    *store, program, stored = sys.argv[1:]
    program = str(Path(program).resolve())
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "in").mkdir()
        write_inputs(program, folder / "in")
        today = dict.fromkeys(flags(program)) | dict(outputs(program, folder / "today"))
        unrecorded = list(changed_defaults(program, folder))
    if store:
        if "the value joint of --model of fit" not in today:
            sys.exit("the release's flags were not found; has the layout of --help changed?")
        if any(f"the command {command}" not in today for command in COMMANDS):
            sys.exit("the release must accept each command")
        Path(stored).write_text("[\n" + ",\n".join(by_folder(today)) + "\n]\n")
        return 0
    released = {
        name.replace(" */", f" {place}/", 1): value
        for name, value, places in json.loads(Path(stored).read_text())
        for place in places.split(" ")
    }
    changed = [name for name, value in released.items() if today.get(name, "gone") != value]
    listed = set(filter(is_listed, set(map(subject, changed))))
    broken = sorted(name for name in changed if subject(name) not in listed)
    alike: dict[str, list[str]] = {}
    lost = tuple(f" {name.split()[-1]}" for name in changed if name.startswith("the file "))
    for name in broken:
        if name.endswith(lost) and not name.startswith("the file "):
            continue
        if name in today:
            line = f"{name} was released as {released[name]}, and is now {today[name]}"
        else:
            line = f"{name} was released, and is gone"
        alike.setdefault(re.sub(r" [\w-]+/", " ", line), []).append(line)
    for first, *others in alike.values():
        folders = [re.findall(r" ([\w-]+)/", line)[0] for line in others]
        shown = ", ".join(folders) if len(folders) < 8 else f"{len(folders)} more folders"
        print(first + (f"; so too in {shown}" if others else ""))
    for line in unrecorded:
        print(line)
    print(f"{len(released) - len(broken)} of {len(released)} released flags, settings, files and columns are as they were, or in the changelog")
    return int(bool(broken or unrecorded))


if __name__ == "__main__":
    sys.exit(main())
