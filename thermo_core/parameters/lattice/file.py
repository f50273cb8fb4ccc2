"""The file that holds a fitted set: JSON with a format version, and a line for each group and pair."""

import json
from collections.abc import Mapping
from dataclasses import asdict, fields
from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_args

from thermo_core.errors import InputError
from thermo_core.parameters.lattice.rows import ALKYL, Group, Pair, pair_key
from thermo_core.text import write_file

FORMAT = "thermo_core lattice parameters"
VERSION = 1
LARGEST = 20_000_000  # bytes
SIGNED = {"size", "cohesion", "bulkiness", "donor", "acceptor", "energy", "internal"}

Row = TypeVar("Row", Group, Pair)


class Contents(NamedTuple):
    groups: Mapping[str, Group]
    pairs: Mapping[tuple[str, str], Pair]
    ring_bulkiness: bool
    fit: Mapping[str, Any]


def write_contents(contents: Contents, path: Path) -> Path:
    head = {"format": FORMAT, "version": VERSION, "ring_bulkiness": contents.ring_bulkiness}
    tables = {
        "groups": [{"group": name, **asdict(group)} for name, group in contents.groups.items()],
        "pairs": [{"first": a, "second": b, **asdict(pair)} for (a, b), pair in contents.pairs.items()],
    }
    parts = [f'"{key}": {json.dumps(value)}' for key, value in {**head, "fit": contents.fit}.items()]
    parts += [f'"{key}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for key, rows in tables.items()]
    return write_file("{\n" + ",\n".join(parts) + "\n}\n", path)


def read_contents(path: Path) -> Contents:
    try:
        if path.stat().st_size > LARGEST:
            raise InputError("it is too large to be one")
        return _parse(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read the lattice parameter file {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path.name} is not a valid lattice parameter file: {error}.") from None


@lru_cache(maxsize=8)
def _parse(content: bytes) -> Contents:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not JSON as `thermo-core fit-groups` writes it ({error})") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'its "format" is not "{FORMAT}"')
    if document.get("version") != VERSION:
        raise InputError(
            f"it has format version {document.get('version')!r}, and this release reads {VERSION}"
        )
    groups = {names[0]: row for names, row in _table(document, "groups", Group, ["group"]).items()}
    pairs = {
        pair_key(*names): row for names, row in _table(document, "pairs", Pair, ["first", "second"]).items()
    }
    if not groups:
        raise InputError("it has no groups")
    if flat := [label for label, group in groups.items() if group.area == 0]:
        raise InputError(f"group {flat[0]} needs an area above 0")
    mains = {group.main for group in groups.values()} | {ALKYL}
    if odd := set(pairs) - set(combinations(sorted(mains), 2)):
        raise InputError(f"pair {' with '.join(min(odd))} does not join two different main groups")
    rings = _value(document.get("ring_bulkiness"), bool, "ring_bulkiness")
    return Contents(groups, pairs, rings, _value(document.get("fit", {}), dict, "fit"))


def _table(
    document: dict[str, Any], table: str, kind: type[Row], keys: list[str]
) -> dict[tuple[str, ...], Row]:
    found: dict[tuple[str, ...], Row] = {}
    types: dict[str, Any] = {field.name: field.type for field in fields(kind)}
    for number, row in enumerate(_value(document.get(table), list, f'"{table}"'), 1):
        place = f'row {number} of "{table}"'
        if odd := set(_value(row, dict, place)) ^ {*keys, *types}:
            raise InputError(
                f"{place} {'has an unknown' if min(odd) in row else 'lacks the'} entry {min(odd)!r}"
            )
        names = tuple(sorted(_value(row[key], str, f"{key} in {place}") for key in keys))
        place = f"{table[:-1]} {' with '.join(names)}"
        values = {key: _value(row[key], types[key], f"{key} of {place}", key in SIGNED) for key in types}
        if names in found:
            raise InputError(f"{place} is listed twice")
        if values["T_min"] > values["T_max"]:
            raise InputError(f"T_min of {place} is above its T_max")
        found[names] = kind(**values)
    return found


def _value(value: Any, kind: Any, place: str, signed: bool = False) -> Any:
    if parts := get_args(kind):
        if not isinstance(value, list) or len(value) != len(parts):
            raise InputError(f"{place} must be a list of {len(parts)} numbers, not {value!r:.60}")
        return tuple(_value(item, float, place, signed) for item in value)
    if kind in (int, float):
        low = -1e9 if signed else 0
        if type(value) not in (int, kind) or not low <= value < 1e9:
            wanted = f"a {'whole' if kind is int else 'finite'} number{'' if signed else ' of 0 or more'}"
            raise InputError(f"{place} must be {wanted}, not {value!r:.60}")
        return kind(value)
    if not isinstance(value, kind):
        wanted = {str: "text", bool: "true or false", list: "a list", dict: "an object"}[kind]
        raise InputError(f"{place} must be {wanted}, not {value!r:.60}")
    return value
