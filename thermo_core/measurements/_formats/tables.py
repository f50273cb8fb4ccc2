"""From rows of text cells to a table of measurements: find the header, then read what is under it."""

import re
import sys
import unicodedata
from array import array
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

import numpy as np
import pandas as pd

from thermo_core.constants import Array
from thermo_core.errors import InputError
from thermo_core.measurements._formats.cells import NumberColumn, cell_error, looks_numeric
from thermo_core.measurements._formats.files import DELIMITERS, MAX_COLUMNS, Rows, text_rows, workbook_sheets
from thermo_core.measurements._formats.headers import Heading, parse_heading

NUMBERS = ("T", "P", "x1", "y1")
TITLE_ROWS = 200
# Not comments: a spreadsheet's error values, such as #DIV/0!, and run labels, such as #12.
COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]|N/A|#+$|\d+\s*$)")
SUMMARY = re.compile(
    r"(?i)(total|sum|mean|average|avg|min|max|sd|st(d|andard)?\.? ?dev(iation)?|합계|평균)[.:]?"
)
NO_HEADER = "found no header row with a liquid mole fraction, such as 'T_K, P_kPa, x1, y1'."


@dataclass(frozen=True)
class Header:
    row: int
    cells: list[str]
    headings: dict[int, Heading]  # by column
    body: Rows

    @property
    def score(self) -> int:
        return sum(1 if heading.fault else 2 for heading in self.headings.values())


def read_text(text: str, components: list[str] | None) -> pd.DataFrame:
    headers: list[Header] = []
    fault = "this is not text, an .xlsx workbook or ThermoML." if "\0" in text else NO_HEADER
    for delimiter in DELIMITERS:
        try:
            headers += filter(None, [_find_header(text_rows(text, delimiter))])
        except InputError as error:  # it may be only this delimiter's
            fault = str(error)
    if not headers:
        raise InputError(fault)
    # Spaces come last, and count only when nothing else splits the header.
    header = max(headers, key=lambda header: header.score)
    return _read_body(header, components, fixed_width=True)


def read_workbook(raw: bytes, sheet: str | None, components: list[str] | None) -> pd.DataFrame:
    sheets = workbook_sheets(raw)
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f"there is no sheet {sheet!r}, only {', '.join(map(repr, sheets))}.")
        sheets = {sheet: sheets[sheet]}
    headers = {name: header for name, rows in sheets.items() if (header := _find_header(rows))}
    if not headers:
        raise InputError(NO_HEADER)
    if len(headers) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, headers))} all hold data. Choose one with `sheet`."
        )
    [(name, header)] = headers.items()
    try:
        return _read_body(header, components, fixed_width=False)
    except InputError as error:
        raise InputError(f"sheet {name!r}, {error}") from None


def _find_header(rows: Rows) -> Header | None:
    """The best of the rows above the first numbers that name a liquid mole fraction."""
    filled = ((number, cells) for number, cells in rows if "".join(cells).strip())
    top = list(islice(filled, TITLE_ROWS))
    best = None
    for index, (number, cells) in enumerate(top):
        if best and any(map(looks_numeric, cells[:MAX_COLUMNS])) and best.score >= 4:
            break
        below = top[index + 1 :]
        headings = _headings(cells)
        if below and any(heading.fault for heading in headings.values()):  # units may have their own row
            joined = _headings([f"{a} {b}" for a, b in zip_longest(cells, below[0][1], fillvalue="")])
            if any(heading.fault and i in joined and not joined[i].fault for i, heading in headings.items()):
                headings, below = joined, below[1:]
        header = Header(number, cells, headings, chain(below, filled))
        has_x = any(heading.quantity == "x1" for heading in headings.values())
        if has_x and (best is None or header.score > best.score):
            best = header
    return best


def _headings(cells: list[str]) -> dict[int, Heading]:
    return {i: heading for i, cell in enumerate(cells[:MAX_COLUMNS]) if (heading := parse_heading(cell))}


def _usable_headings(header: Header) -> dict[int, Heading]:
    """Sound headings win over doubtful ones, which are then just extra columns."""

    def rank(heading: Heading) -> int:
        return 2 if heading.fault else 1 if isinstance(heading.of, str) else 0

    usable = {}
    for index, heading in header.headings.items():
        if rank(heading) > min(rank(h) for h in header.headings.values() if h.quantity == heading.quantity):
            continue
        if heading.quantity == "more components":
            raise cell_error(header.row, heading, "only binary mixtures are read")
        if heading.fault:
            raise cell_error(header.row, heading, heading.fault)
        usable[index] = heading
    return usable


def _data_rows(header: Header, numbers: Collection[int], fixed_width: bool) -> Rows:
    """The rows under the header, without comments, repeated headers, totals and footnotes."""
    width, note = len(header.cells), None
    for row, cells in header.body:
        first = next(filter(None, map(str.strip, cells)))
        if cells == header.cells or COMMENT.match(cells[0]) or SUMMARY.fullmatch(first):
            continue
        if first[0] == "#" and not "".join(cells).strip("# "):
            continue
        too_long = fixed_width and any(map(str.strip, cells[width:]))
        if fixed_width and _swallows_rows("".join(cells), width):
            raise InputError(f"a double quote is left open at or above row {row}, and takes in other rows.")
        cells = cells + [""] * (min(width, MAX_COLUMNS) - len(cells))
        if all(cells[i].strip() in ("", "-") for i in numbers) and not too_long:
            continue
        if first[0] not in "0123456789#" and not any(map(looks_numeric, cells)):
            note = note or (row, cells)
        elif note:  # only a footnote may be skipped: above data, words could announce other conditions
            index = next((i for i in numbers if note[1][i].strip()), min(numbers))
            raise cell_error(note[0], header.headings[index], f"{note[1][index][:60]!r} is not a number")
        elif too_long:
            raise InputError(
                f"row {row} has more cells than the header's {width}. "
                "Put names and decimals that contain the separator in double quotes."
            )
        else:
            yield row, cells


def _swallows_rows(text: str, width: int) -> bool:
    """Whether a quoted cell of several lines holds what look like rows of the table."""
    lines = text.splitlines()[1:]
    return bool(lines) and any(
        len(re.findall(r"\d[,;\t|]|[,;\t|]\d", line)) >= min(width - 1, 2) for line in lines
    )


def _read_body(header: Header, components: list[str] | None, fixed_width: bool) -> pd.DataFrame:
    headings = _usable_headings(header)
    numbers = {i: NumberColumn(heading) for i, heading in headings.items() if heading.quantity in NUMBERS}
    texts: dict[int, list[str]] = {i: [] for i in headings if i not in numbers}
    row_numbers = array("q")
    for row, cells in _data_rows(header, numbers, fixed_width):
        row_numbers.append(row)
        for i, column in numbers.items():
            column.append(row, cells[i])
        for i, values in texts.items():
            values.append(sys.intern(_clean(cells[i])))
    if not row_numbers:
        raise InputError(f"there are no measurements under the header in row {header.row}.")

    rows = np.array(row_numbers)
    table = pd.DataFrame({headings[i].quantity: _text(headings[i], v, rows) for i, v in texts.items()})
    marks = set().union(*(column.decimal_marks for column in numbers.values()))
    sources: dict[str, Heading] = {}
    for column in numbers.values():
        heading, measured = column.heading, column.values(rows, marks)
        if heading.quantity in ("x1", "y1") and _is_of_second(heading, table, components, header.row):
            measured = 1 - measured
        first = sources.setdefault(heading.quantity, heading)
        if first is heading:
            table[heading.quantity] = measured
        elif (differs := ~np.isclose(measured, table[heading.quantity], 2e-3, 2e-3, equal_nan=True)).any():
            cause = f"it disagrees with column {first.text!r}. Rename or remove one of the two"
            raise cell_error(rows[differs][0], heading, cause)
    return table


def _clean(text: str) -> str:
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return " ".join(text.split())


def _text(heading: Heading, values: list[str], rows: Array) -> list[str]:
    """A text column. A name that is written once, or in a merged cell, holds for every row."""
    if heading.quantity.startswith("component") and "" in values:
        names = set(values) - {""}
        if len(names) != 1:
            raise cell_error(rows[values.index("")], heading, "the cell is empty")
        return [names.pop()] * len(values)
    return values


def _is_of_second(heading: Heading, table: pd.DataFrame, components: list[str] | None, row: int) -> bool:
    if isinstance(heading.of, int):
        return heading.of == 2
    from thermo_core.measurements.binaries import same_compound

    if {"component1", "component2"} <= set(table):
        pairs = table[["component1", "component2"]].drop_duplicates()
        components = list(pairs.iloc[0]) if len(pairs) == 1 else None
    matches = [same_compound(heading.of, name) for name in components or []]
    if sum(matches) != 1:
        cause = (
            f"cannot tell which component {heading.of!r} is. Name the components, or head the column x1 or y1"
        )
        raise cell_error(row, heading, cause)
    return matches[1]
