"""Molar masses, in kg/mol, of structures and of the groups that SMARTS patterns stand for."""

import re
from functools import lru_cache

from rdkit import Chem
from rdkit.Chem import Descriptors

from thermo_core.compounds import structure


@lru_cache(maxsize=4096)
def of_structure(smiles: str) -> float:
    return Descriptors.MolWt(structure.parse(smiles)) / 1000  # type: ignore[attr-defined]


@lru_cache(maxsize=1024)
def of_group(smarts: str) -> float:
    """For a pattern that states the hydrogens of every atom that has any, as the bundled ones do."""
    weight = Chem.GetPeriodicTable().GetAtomicWeight
    total = 0.0
    for atom in Chem.MolFromSmarts(smarts).GetAtoms():
        hydrogens = re.search(r"AtomHCount (\d) = val", atom.DescribeQuery())
        total += weight(atom.GetAtomicNum()) + weight(1) * (int(hydrogens[1]) if hydrogens else 0)
    return total / 1000
