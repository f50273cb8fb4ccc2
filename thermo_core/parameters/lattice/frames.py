"""A set's rows as a DataFrame, and changed values back as rows."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from thermo_core.errors import InputError
from thermo_core.parameters.lattice.file import Row, checked_row
from thermo_core.parameters.lattice.rows import SURFACES

if TYPE_CHECKING:
    import pandas as pd


def flat(row: Row) -> dict[str, Any]:
    """The row's entries, with one for each number of a series: size, size_1, size_2."""
    entries: dict[str, Any] = {}
    for name, value in asdict(row).items():
        entries |= (
            dict(zip(_columns(name, value), value, strict=True))
            if isinstance(value, tuple)
            else {name: value}
        )
    return entries


def as_frame(rows: Mapping[Any, Row], index: list[str]) -> "pd.DataFrame":
    """Entries that every row leaves at their default are left out."""
    import pandas as pd

    frame = pd.DataFrame([flat(row) for row in rows.values()], index=pd.Index(list(rows)))
    unused = [
        column
        for item in (fields(next(iter(rows.values()))) if rows else ())
        if all(getattr(row, item.name) == item.default for row in rows.values())
        for column in _columns(item.name, item.default)
    ]
    return frame.drop(columns=unused).rename_axis(index) if rows else frame


def changed(row: Row, changes: Mapping[str, Any], place: str) -> Row:
    """The row with other values, named as in `flat`. A whole series may be given under its first name."""
    entries, old = flat(row), asdict(row)
    for name, value in changes.items():
        if name not in entries:
            raise InputError(f"{place} has no entry {name!r}. Its entries are {', '.join(entries)}.")
        value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        if isinstance(value, list | tuple) and isinstance(old.get(name), tuple):
            if len(value) != len(old[name]):
                raise InputError(f"{name} of {place} has {len(old[name])} numbers, not {len(value)}.")
            entries |= dict(zip(_columns(name, old[name]), np.array(value).tolist(), strict=True))
        else:
            entries[name] = value
    nested = {
        name: [entries[column] for column in _columns(name, value)]
        if isinstance(value, tuple)
        else entries[name]
        for name, value in old.items()
    }
    return checked_row(type(row), nested, place)


def _columns(name: str, value: Any) -> list[str]:
    if name == "affinity":
        return [f"affinity_{surface}" for surface in SURFACES]
    return [name, *(f"{name}_{i}" for i in range(1, len(value)))] if isinstance(value, tuple) else [name]
