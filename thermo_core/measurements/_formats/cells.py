"""Numbers as people type them, with either decimal mark, read one cell at a time."""

import math
import re
import unicodedata
from array import array

import numpy as np

from thermo_core.constants import Array
from thermo_core.errors import InputError
from thermo_core.measurements._formats.headers import Heading

BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "n.a.", "nd", "n.d.", "null", "none"}
PLAIN = re.compile(r"[+-]?(?:[0-9]+([.,])?[0-9]*|([.,])[0-9]+)(?:[eE][+-]?[0-9]+)?")
GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
CERTAIN = re.compile(r"0\.[0-9]{1,30}|[0-9]{1,30}\.(?:[0-9]{1,2}|[0-9]{4,30})")  # the quick, usual case
MAX_LENGTH = 60


def cell_error(row: int, heading: Heading, cause: str) -> InputError:
    return InputError(f"row {row}, column {heading.text!r}: {cause}.")


def looks_numeric(text: str) -> bool:
    text = _normalized(text).rstrip("% ")
    return len(text) <= MAX_LENGTH and bool(PLAIN.fullmatch(text) or GROUPED.fullmatch(text))


class NumberColumn:
    """Gathers a column's cells. "1,379" is settled only at the end, by how the other cells are written."""

    def __init__(self, heading: Heading) -> None:
        self.heading = heading
        self.decimal_marks: set[str | None] = set()
        self._thousands_marks: set[str] = set()
        self._values = array("d")
        self._doubtful = {".": array("q"), ",": array("q")}
        self._is_fraction = heading.quantity in ("x1", "y1")

    def append(self, row: int, text: str) -> None:
        if CERTAIN.fullmatch(text):
            self.decimal_marks.add(".")
            self._values.append(float(text))
            return
        text = _normalized(text)
        if text.casefold() in BLANKS:
            if self.heading.quantity != "y1":
                raise cell_error(
                    row, self.heading, f"{text!r} is not a number" if text else "the cell is empty"
                )
            self._values.append(math.nan)
        elif self._is_fraction and text.endswith("%"):
            self._values.append(self._number(row, text[:-1].rstrip()) * 0.01 / self.heading.scale)
        else:
            self._values.append(self._number(row, text))

    def _number(self, row: int, text: str) -> float:
        if len(text) > MAX_LENGTH:
            raise cell_error(row, self.heading, f"{text[:MAX_LENGTH]!r}... is not a number")
        plain, grouped = PLAIN.fullmatch(text), not self._is_fraction and GROUPED.fullmatch(text)
        if plain and grouped:
            self._doubtful[grouped[1]].append(len(self._values))
        elif plain:
            self.decimal_marks.add(plain[1] or plain[2])
        elif grouped:
            self._thousands_marks.add(grouped[1])
            self.decimal_marks.add(grouped[2])
            text = text.replace(grouped[1], "")
        else:
            raise cell_error(row, self.heading, f"{text!r} is not a number")
        return float(text.replace(",", "."))

    def values(self, rows: Array, decimal_marks: set[str | None]) -> Array:
        """The column in SI, given every row's number and the decimal marks that the whole table uses."""
        values = np.array(self._values)
        for mark, other in (".,", ",."):
            doubtful = np.array(self._doubtful[mark], dtype=int)
            if mark in self._thousands_marks and mark not in decimal_marks:
                values[doubtful] = (values[doubtful] * 1000).round()
            elif doubtful.size and not self._is_decimal(mark, other, decimal_marks):
                value = values[doubtful[0]]
                raise cell_error(
                    rows[doubtful[0]],
                    self.heading,
                    f"{f'{value:.3f}'.replace('.', mark)!r} may mean {value:g} or {1000 * value:g}. "
                    "Use one decimal mark throughout, and no thousands separator",
                )
        values = (values + self.heading.offset) * self.heading.scale
        self._check_range(values, rows)
        return values

    def _is_decimal(self, mark: str, other: str, in_table: set[str | None]) -> bool:
        if mark in self._thousands_marks:
            return False
        if other not in in_table:
            return mark == "." or mark in in_table
        return mark in self.decimal_marks and other not in self.decimal_marks

    def _check_range(self, values: Array, rows: Array) -> None:
        wrong = (values < 0) | (values > 1) if self._is_fraction else (values <= 0) | np.isinf(values)
        if not wrong.any():
            return
        first = int(wrong.argmax())
        typed = values[first] / self.heading.scale - self.heading.offset
        if not self._is_fraction:
            cause = f"{typed:g} is not a possible absolute {self.heading.quantity} in this unit"
        elif self.heading.scale == 1 and 1 < typed <= 100:
            cause = (
                f"{typed:g} is above 1, so it is no mole fraction. "
                f"If it is mole percent, head the column '{self.heading.text} (mol%)'"
            )
        else:
            cause = f"{typed:g} is not between 0 and {1 / self.heading.scale:g}"
        raise cell_error(rows[first], self.heading, cause)


def _normalized(text: str) -> str:
    """Without the typographic minus, wide digits and invisible marks of text pasted from documents."""
    return (text if text.isascii() else "".join(map(_plain, text))).strip()


def _plain(character: str) -> str:
    if unicodedata.category(character) == "No":  # a footnote mark such as ² must not become a digit
        return character
    if unicodedata.category(character) == "Cf":
        return ""
    return "-" if character == "−" else unicodedata.normalize("NFKC", character)
