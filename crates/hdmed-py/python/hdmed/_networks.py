"""Downloading and reading networks."""

import pathlib
import sys
from typing import Literal, NamedTuple

from ._frames import DataFrame, data_frame
from ._options import Path
from ._running import run, warn


class Network(NamedTuple):
    """A network as two tables, which `fit` takes as its arguments of the same names."""

    network: DataFrame
    """One row a reaction of a pathway."""
    compounds: DataFrame
    """Each compound's name, database IDs and formula."""


def read_network(*paths: Path) -> Network:
    """Reads and combines network files or folders, to look at or to edit. `fit` takes paths too."""
    reply = run("read_network", {"network": paths})
    warn(reply["warnings"])
    return Network(data_frame(reply["network"]), data_frame(reply["compounds"]))


def fetch(
    source: Literal["human-gem", "kegg"],
    folder: Path,
    *,
    organism: str | None = None,
    release: str | None = None,
    base_url: str | None = None,
) -> pathlib.Path:
    """Downloads a network, after printing its terms of use. Returns the folder, for `fit`.

    Files that are there already are kept. `organism` is KEGG's code, `release` is Human-GEM's
    version, and `base_url` is a mirror.
    """
    arguments = {"source": source, "organism": organism, "release": release, "base_url": base_url}
    print(run("terms", arguments)["terms"], file=sys.stderr)
    warn(run("fetch", {**arguments, "folder": folder}, "Downloading")["warnings"])
    return pathlib.Path(folder)
