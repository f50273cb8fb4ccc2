"""What a column's heading says: which quantity, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass

from thermo_core.units import UNITS

EXAMPLES = {
    "T": "T_K, T (°C) or T/°F",
    "P": "P_kPa or p [bar]; Pa, MPa, mbar, atm, mmHg, Torr and psi are read too",
}
WORDS = {
    **dict.fromkeys(["t", "temp", "temperature", "온도"], "T"),
    **dict.fromkeys(["p", "pres", "press", "pressure", "압력"], "P"),
}
FILLER = {"exp", "expt", "exptl", "experimental", "meas", "measured", "obs", "total", "tot", "abs", "in"}
FILLER |= {"deg", "degree", "degrees"}
MOLAR = {"mol", "mole", "molar", "frac", "fraction", "molfrac", "molmol", "liquid", "vapor", "vapour", "of"}
PERCENT = {"%", "percent", "pct"}
OTHER_BASIS = {"wt", "w", "mass", "weight", "kg", "g", "vol", "volume", "ppm"}
DERIVED = {"calc", "cal", "calcd", "calculated", "model", "pred", "fit", "err", "error", "unc", "uncertainty"}
DERIVED |= {"sd", "std", "dev", "sigma"}
TEXT_COLUMNS = {
    **{
        f"{word}{i}": f"component{i}"
        for word in ("component", "compound", "comp", "name", "성분")
        for i in "12"
    },
    **{f"{word}{i}": f"{word}{i}" for word in ("cas", "smiles") for i in "12"},
    **{"datasetid": "dataset_id", "doi": "doi"},
}


@dataclass(frozen=True)
class Heading:
    """A recognised column. With a `fault`, it looks like `quantity` but cannot be read as it."""

    text: str
    quantity: str  # T, P, x1, y1, or the name of a text column
    offset: float = 0.0
    scale: float = 1.0
    of: int | str = 1  # whose mole fraction: component 1, component 2 or a compound's name
    fault: str = ""


def parse_heading(text: str) -> Heading | None:
    text = " ".join(text.split())
    if len(text) > 200:
        return None
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().lstrip("# ")
    words = re.findall(r"[a-z]+|[가-힣]+|\d+|%", re.sub(r"\bdeg(?=[cfk]\b)", "deg ", plain.replace("_", " ")))
    if name := TEXT_COLUMNS.get("".join(words)):
        return Heading(text, name)
    words = [word for word in words if word not in FILLER]
    if not words or DERIVED & set(words) or re.search(r"[δ∆σ±]", plain):
        return None
    if words[0] in WORDS:
        return _condition(text, WORDS[words[0]], "".join(words[1:]))
    if words[0] == "100" and words[1:2] in (["x"], ["y"]):
        words = [*words[1:], "%"]
    # "Liquid mole fraction x1" reads as "x1 liquid mole fraction".
    start = next((i for i, word in enumerate(words) if word not in MOLAR | PERCENT | OTHER_BASIS), 0)
    words = words[start:] + words[:start]
    if words[0] in ("x", "y"):
        return _fraction(text, words[0], words[1:])
    return None


def _condition(text: str, quantity: str, unit: str) -> Heading:
    if unit in UNITS[quantity]:
        return Heading(text, quantity, *UNITS[quantity][unit])
    if quantity == "P" and unit.endswith(("g", "gauge")):
        fault = "this is a gauge pressure. Add the barometric pressure and give the absolute one"
    else:
        cause = f"the unit {unit!r} is not known" if unit else "the heading has no unit"
        fault = f"{cause}. Write, for example, {EXAMPLES[quantity]}"
    return Heading(text, quantity, fault=fault)


def _fraction(text: str, phase: str, words: list[str]) -> Heading:
    if OTHER_BASIS & set(words):
        return Heading(text, f"{phase}1", fault="only mole fractions and mole percent are read")
    scale = 0.01 if PERCENT & set(words) else 1.0
    rest = [word for word in words if word not in MOLAR | PERCENT]
    if rest in ([], ["1"], ["2"], ["1", "1"]):
        return Heading(text, f"{phase}1", scale=scale, of=2 if rest == ["2"] else 1)
    if all(word.isdigit() for word in rest):
        return Heading(text, "more components" if rest == ["3"] else f"{phase}1", fault="it is not x1 or x2")
    name = re.sub(r"(?i)^[xy]|[(\[/,]?\s*(mole?\s*(%|percent|fraction)|mol/mol|%)[)\]]?", "", text)
    return Heading(text, f"{phase}1", scale=scale, of=name.strip(" _()[]/,"))
