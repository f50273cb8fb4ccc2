"""A table of cases, as a spreadsheet saves it, to one set of notebook parameters a row."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from thermo_core.errors import InputError
from thermo_core.measurements._formats.cells import GROUPED, PLAIN
from thermo_core.measurements._formats.files import decode, read_bytes, text_rows, workbook_sheets
from thermo_core.study._runner.notebook import parameter_name
from thermo_core.study.parameters import like

# A tab comes first, so that the names in a table of one column keep their commas.
_DELIMITERS = "\t;,|"
_LABELS = ("case", "note", "notes", "comment", "comments", "remark", "remarks")
_TITLE_ROWS = 50
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")

Table = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Case:
    """One row. If a cell cannot be read, `error` says why and `parameters` holds the cell as typed."""

    row: int
    labels: dict[str, str]
    parameters: dict[str, Any]
    error: str = ""


def read_cases(path: Path, defaults: dict[str, Any], encoding: str | None = None) -> list[Case]:
    """The cases in a CSV, TSV or xlsx file, for a notebook with the parameters `defaults`."""
    known = dict.fromkeys(_LABELS, "") | defaults
    try:
        delimiter, ((header_row, header), *body) = _find_table(read_bytes(path), encoding, known)
        names = _column_names(header_row, header, defaults)
        rows = [(row, _by_name(row, cells, names)) for row, cells in body if cells != header]
        if not rows:
            raise InputError(f"there are no cases under the header in row {header_row}.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    numbers = [text for _, cells in rows for name, text in cells.items() if _is_number(known[name])]
    marks = {
        match[1] or match[2]
        for text in numbers
        if (match := PLAIN.fullmatch(text)) and not GROUPED.fullmatch(text)
    }
    decimal_comma = "." not in marks and ("," in marks or delimiter == ";")
    return [_case(row, cells, defaults, decimal_comma, "," in marks) for row, cells in rows]


def _find_table(raw: bytes, encoding: str | None, known: dict[str, Any]) -> tuple[str, Table]:
    """The delimiter or sheet, and its rows from the header on, in which most parameters are named."""
    spellings = {name.lower() for name in known}
    tables: dict[str, Table] = {}
    if raw.startswith(b"PK\x03\x04"):
        tables = {name: list(rows) for name, rows in workbook_sheets(raw).items()}
    else:
        text = decode(raw, encoding)
        for delimiter in _DELIMITERS:
            with suppress(InputError):
                tables[delimiter] = list(text_rows(text, delimiter))
    candidates = []
    for key, table in tables.items():
        cleaned = [
            (row, [_INVISIBLE.sub("", cell).replace("\xa0", " ").strip() for cell in cells])
            for row, cells in table
        ]
        filled = [(row, cells) for row, cells in cleaned if any(cells) and not cells[0].startswith("# ")]
        for start, (_, cells) in enumerate(filled[:_TITLE_ROWS]):
            named = sum(cell.lower() in spellings for cell in cells)
            # With no name right, the widest first row gives the best suggestion.
            candidates.append(((named, -start, 0 if named else len(cells)), key, filled[start:]))
    if not candidates:
        raise InputError("there is no table in it.")
    _, key, table = max(candidates, key=lambda candidate: candidate[0])
    return key, table


def _column_names(row: int, header: list[str], defaults: dict[str, Any]) -> list[str]:
    labels = {label: label for label in _LABELS if label not in map(str.lower, defaults)}
    try:
        names = [cell and (labels.get(cell.lower()) or parameter_name(cell, defaults)) for cell in header]
    except InputError as error:
        raise InputError(f"row {row}: {error} A column of your own may be headed case or note.") from None
    if "output_dir" in names:
        raise InputError(f"row {row}: remove the column output_dir; each case gets a folder under --out.")
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"row {row}: there are two columns {repeated[0]}.")
    return names


def _by_name(row: int, cells: list[str], names: list[str]) -> dict[str, str]:
    pairs = list(zip_longest(names, cells, fillvalue=""))
    if stray := [text for name, text in pairs if text and not name]:
        raise InputError(
            f"row {row}: {stray[0]!r} is under no heading. "
            'Put a value that contains the separator in double quotes, as in "2,3-dimethylhexane".'
        )
    return {name: text for name, text in pairs if name}


def _case(
    row: int, cells: dict[str, str], defaults: dict[str, Any], decimal_comma: bool, certain: bool
) -> Case:
    labels = {name: text for name, text in cells.items() if name not in defaults}
    parameters, errors = {}, []
    for name, text in cells.items():
        if name in defaults and text:
            try:
                parameters[name] = like(
                    defaults[name], _with_point(text, defaults[name], decimal_comma, certain), name
                )
            except InputError as error:
                parameters[name] = text
                errors.append(f"column {name}: {error}")
    return Case(row, labels, parameters, "; ".join(errors))


def _is_number(default: Any) -> bool:
    return type(default) in (int, float)


def _with_point(text: str, default: Any, decimal_comma: bool, certain: bool) -> str:
    """A number with its decimal comma made a point, unless it could be thousands or a list of two."""
    is_list = isinstance(default, list | tuple) and any(map(_is_number, default))
    match = PLAIN.fullmatch(text)
    if not match or not (is_list or _is_number(default)):
        return text
    mark, grouped = match[1] or match[2], GROUPED.fullmatch(text)
    if mark == "," and is_list and (grouped or not decimal_comma):
        raise InputError(f"{text!r} may be one number or two; write {text.replace(',', '.')} or [{text}]")
    if grouped and (certain if mark == "." else not (certain and decimal_comma)):
        decimal, thousands = text.replace(",", "."), text.replace(mark, "")
        raise InputError(
            f"{text!r} may mean {decimal} or {thousands}; use one decimal mark and no separators"
        )
    return text.replace(",", ".")
