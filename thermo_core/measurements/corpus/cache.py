"""The corpus's tables in their cache, and the rule for the binaries that no fit may see."""

import hashlib
import os
from pathlib import Path

import pandas as pd

from thermo_core.errors import InputError

VARIABLE = "THERMO_CORE_CORPUS"
IDENTITY = ("component", "cas", "smiles", "key")


def _mixture(components: int, *values: str) -> list[str]:
    identity = [f"{field}{i + 1}" for field in IDENTITY for i in range(components)]
    return ["dataset_id", "source", "doi", *identity, "reserved", *values]


COLUMNS = {
    "vle": _mixture(2, "T", "P", "x1", "y1"),
    "lle": _mixture(2, "T", "P", "x1", "rich_in"),
    "gamma_infinite": _mixture(2, "T", "gamma"),
    "excess_enthalpy": _mixture(2, "T", "P", "x1", "HE"),
    "ternary_vle": _mixture(3, "T", "P", "x1", "x2", "y1", "y2"),
    "pure_vapor_pressure": ["dataset_id", "doi", *IDENTITY, "T", "P"],
    "pure_density": ["dataset_id", "doi", *IDENTITY, "T", "P", "rho"],
}


def corpus_folder(folder: str | os.PathLike[str] | None = None) -> Path:
    """`folder`, else $THERMO_CORE_CORPUS, else thermo-core/corpus under $XDG_CACHE_HOME or ~/.cache."""
    default = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "thermo-core", "corpus")
    return Path(folder or os.environ.get(VARIABLE) or default).expanduser()


def load_corpus(table: str, folder: str | os.PathLike[str] | None = None) -> pd.DataFrame:
    """One table of the corpus, in K, Pa, J/mol and mol/m³."""
    if table not in COLUMNS:
        raise InputError(f"The corpus has no table {table!r}. Its tables are {', '.join(COLUMNS)}.")
    path = corpus_folder(folder) / f"{table}.csv"
    if not path.is_file():
        raise InputError(f"There is no corpus in {path.parent}. Build it with `thermo-core corpus`.")
    text = [name for name in COLUMNS[table] if name.startswith(("dataset_id", "source", "doi", *IDENTITY))]
    numbers = [name for name in COLUMNS[table] if name not in (*text, "reserved", "rich_in")]
    types = dict.fromkeys(text, "str") | dict.fromkeys(numbers, "float")
    try:
        return pd.read_csv(
            path,
            usecols=COLUMNS[table],
            dtype=types,
            keep_default_na=False,
            na_values=dict.fromkeys(numbers, ""),
        )
    except ValueError as error:
        raise InputError(f"{path} is damaged ({error}). Build it again with `thermo-core corpus`.") from None


def is_reserved(first: str, second: str) -> bool:
    """Whether a binary is in the fifth that is kept for testing."""
    pair = "|".join(sorted([first[:14], second[:14]]))
    return hashlib.sha256(pair.encode()).digest()[0] % 5 == 0
