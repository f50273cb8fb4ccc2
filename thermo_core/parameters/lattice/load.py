"""Group parameters of the lattice-hole model: the published tables, the extended set, or a user's file."""

import csv
import os
from functools import cache
from pathlib import Path

from thermo_core.errors import InputError
from thermo_core.parameters.lattice.rows import Group, Pair, Series, pair_key
from thermo_core.parameters.lattice.sets import LatticeParameters, read_parameters

FOLDER = Path(__file__).parents[1]

ParameterSource = str | os.PathLike[str] | LatticeParameters


def load_lattice_parameters(parameters: ParameterSource = "published") -> LatticeParameters:
    """The set called "published" or "extended", or the one in a file that `fit_groups` wrote."""
    if isinstance(parameters, LatticeParameters):
        return parameters
    if isinstance(parameters, str) and parameters in ("published", "extended"):
        return _published() if parameters == "published" else _extended()
    if not isinstance(parameters, str | os.PathLike) or not os.path.isfile(os.path.expanduser(parameters)):
        given = os.fspath(parameters) if isinstance(parameters, os.PathLike) else parameters
        raise InputError(
            f"The lattice parameters are 'published', 'extended' or a file; {given!r} is none of these."
        )
    path = Path(parameters).expanduser()
    # A user's file must not pass for one of the two shipped sets in a legend.
    return read_parameters(path, path.name if path.stem in ("published", "extended") else path.stem)


@cache
def _extended() -> LatticeParameters:
    return read_parameters(FOLDER / "lattice_extended.json", "extended")


@cache
def _published() -> LatticeParameters:
    def rows(table: str) -> list[dict[str, str]]:
        text = (FOLDER / f"lattice_published_{table}.csv").read_text(encoding="utf-8")
        return list(csv.DictReader(text.splitlines()))

    def values(row: dict[str, str], columns: str) -> tuple[Series, float, float, str]:
        a, b, c = (float(row[column]) for column in columns)
        return (a, b, c), float(row["T_min"]), float(row["T_max"]), row["source"]

    groups = {
        row["group"]: Group(row["main"], row["smarts"], int(row["branches"]), *values(row, "def"))
        for row in rows("groups")
    }
    pairs = {pair_key(row["first"], row["second"]): Pair(*values(row, "abc")) for row in rows("pairs")}
    return LatticeParameters("published", groups, pairs)
