"""Chemical families, for grouping an audit's binaries."""

from functools import cache

from rdkit import Chem, rdBase

# The first that matches names the compound, so a molecule goes by its most polar part.
FAMILIES = {
    "CO2": "O=C=O",
    "water": "[OH2]",
    "other": "[$([!#6;!#8;!#1]),$([OH]C=O),$([CX3;H1,H2;!$(C[OX2])]=O),$([OH]c),$(C#*)]",
    "alcohol": "[OH][CX4]",
    "ester": "O=C[OX2][#6]",
    "ketone": "[#6]C(=O)[#6]",
    "ether": "[#6][#8X2][#6]",
    "aromatic": "c",
    "alkene": "C=C",
    "cycloalkane": "[R]",
    "alkane": "[CX4]",
}


@cache
def family(smiles: str | None) -> str:
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles) if smiles else None
    if molecule is None:
        return "unknown"
    matching = (
        name for name, smarts in FAMILIES.items() if molecule.HasSubstructMatch(Chem.MolFromSmarts(smarts))
    )
    return next(matching, "other")


def pair_family(first: str | None, second: str | None) -> str:
    """Such as "alcohol + alkane", whichever order the two SMILES come in."""
    return " + ".join(sorted([family(first), family(second)], key=[*FAMILIES, "unknown"].index))
