"""Split a structure into groups: an exact cover of its heavy atoms by SMARTS patterns.

Every atom that a pattern matches belongs to the group; context goes in recursive SMARTS. Of all complete
covers, the one with most groups from the first row wins, then from the second row, and so on. The rule
looks at counts alone, so the spelling of the SMILES cannot matter.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from rdkit import Chem, rdBase

from thermo_core.compounds import structure
from thermo_core.errors import InputError, MissingParameterError

# Chains and branches need a few hundred at most; only a sheet of fused, overlapping groups needs more.
MOST_PARTIAL_COVERS = 5000


class Cover(NamedTuple):
    """Groups with their atoms, and the atoms in no group. Indices are those of `structure.parse`."""

    groups: tuple[tuple[str, tuple[int, ...]], ...]
    left_over: tuple[int, ...]


def split_into_groups(smiles: str, patterns: Mapping[str, str]) -> dict[str, int]:
    """How many of each group make up the molecule, in the order of `patterns` (group: SMARTS)."""
    cover = best_cover(smiles, patterns)
    if cover.left_over:
        raise MissingParameterError(describe_left_over(smiles, cover))
    counts = Counter(group for group, _ in cover.groups)
    return {group: counts[group] for group in patterns if counts[group]}


def best_cover(smiles: str, patterns: Mapping[str, str]) -> Cover:
    """The cover that leaves fewest atoms over, with ties settled by the order of `patterns`."""
    return _best_cover(smiles, tuple((group, smarts) for group, smarts in patterns.items() if smarts))


def count_matches(molecule: Chem.Mol, name: str, smarts: str) -> int:
    """In how many places a pattern matches; these may overlap."""
    return len(_matches(molecule, name, smarts))


def describe_left_over(smiles: str, cover: Cover) -> str:
    molecule = structure.parse(smiles)
    numbers = defaultdict(list)
    for index in cover.left_over:
        numbers[_describe(molecule.GetAtomWithIdx(index))].append(str(index + 1))
    atoms = "; ".join(f"{kind} (atom{'s' * (len(n) > 1)} {', '.join(n)})" for kind, n in numbers.items())
    reason = structure.why_not_a_molecule(molecule)
    subject = structure.canonical_smiles(molecule) + (f", which is {reason}" if reason else "")
    return f"The groups do not cover {subject}. Atoms left over: {atoms}."


@lru_cache(maxsize=4096)
def _best_cover(smiles: str, patterns: tuple[tuple[str, str], ...]) -> Cover:
    molecule = structure.parse(smiles)
    size = molecule.GetNumAtoms()
    if structure.why_not_a_molecule(molecule):
        return Cover((), tuple(range(size)))

    # Scores are digits in base size + 1, so that one group outweighs any number from later rows.
    matches = [
        ((size + 1) ** (len(patterns) - 1 - row), group, atoms)
        for row, (group, smarts) in enumerate(patterns)
        for atoms in _matches(molecule, group, smarts)
    ]
    penalty = (size + 1) ** len(patterns)
    order = _walk(size, [atoms for *_, atoms in matches])
    place = {atom: index for index, atom in enumerate(order)}
    starting_at = defaultdict(list)
    for match in matches:
        starting_at[min(match[-1], key=place.__getitem__)].append(match)

    # Walk along the atoms. Partial covers that have claimed the same atoms ahead compete.
    best: dict[frozenset[int], tuple[int, Cover]] = {frozenset(): (0, Cover((), ()))}
    for atom in order:
        options = []
        for claimed, (score, cover) in best.items():
            if atom in claimed:
                options.append((score, claimed, cover))
                continue
            options.append((score - penalty, claimed, Cover(cover.groups, (*cover.left_over, atom))))
            for gain, group, atoms in starting_at[atom]:
                if claimed.isdisjoint(atoms):
                    longer = Cover((*cover.groups, (group, atoms)), cover.left_over)
                    options.append((score + gain, claimed.union(atoms), longer))
        options.sort(key=lambda option: option[0])
        best = {claimed - {atom}: (score, cover) for score, claimed, cover in options}
        if len(best) > MOST_PARTIAL_COVERS:
            raise InputError(
                f"The groups overlap in too many ways in {smiles:.60}: give its groups yourself."
            )
    groups, left_over = best[frozenset()][1]
    return Cover(tuple(sorted(groups, key=lambda group: min(group[1]))), tuple(sorted(left_over)))


def _walk(size: int, matches: list[tuple[int, ...]]) -> list[int]:
    """An order of the atoms that leaves few choices open at a time, since each doubles the partial covers.

    It finishes one cluster of overlapping matches before the next, and a cluster's short branches first.
    """
    neighbors: list[set[int]] = [set() for _ in range(size)]
    for atoms in matches:
        for atom in atoms:
            neighbors[atom].update(atoms)

    parent: dict[int, int | None] = {}
    pending: list[tuple[int, int | None]] = [(atom, None) for atom in reversed(range(size))]
    while pending:
        atom, source = pending.pop()
        if atom not in parent:
            parent[atom] = source
            pending += [(neighbor, atom) for neighbor in sorted(neighbors[atom], reverse=True)]

    branches: dict[int | None, list[list[int]]] = defaultdict(list)
    for atom, source in reversed(parent.items()):
        shortest_first = sorted(branches.pop(atom, []), key=len)
        branches[source].append([atom, *chain.from_iterable(shortest_first)])
    return list(chain.from_iterable(branches[None]))


def _matches(molecule: Chem.Mol, group: str, smarts: str) -> list[tuple[int, ...]]:
    query = _query(group, smarts)
    matches = molecule.GetSubstructMatches(query, maxMatches=1_000_000)
    return [
        match
        for match in matches
        if all(_ordinary(molecule.GetAtomWithIdx(i), query.GetAtomWithIdx(k)) for k, i in enumerate(match))
    ]


def _ordinary(atom: Chem.Atom, wanted: Chem.Atom) -> bool:
    """SMARTS ignore what they do not mention, but an isotope, radical or ion is not the plain group."""
    if atom.GetIsotope() or atom.GetNumRadicalElectrons():
        return False
    return not atom.GetFormalCharge() or "AtomFormalCharge" in wanted.DescribeQuery()


@lru_cache(maxsize=1024)
def _query(group: str, smarts: str) -> Chem.Mol:
    with rdBase.BlockLogs():
        query = Chem.MolFromSmarts(smarts)
    if query is None:
        raise InputError(f"The pattern of group {group}, {smarts!r}, is not valid SMARTS.")
    return query


def _describe(atom: Chem.Atom) -> str:
    hydrogens = atom.GetTotalNumHs()
    formula = f"{atom.GetIsotope() or ''}{atom.GetSymbol()}" + {0: "", 1: "H"}.get(hydrogens, f"H{hydrogens}")
    traits = {
        "aromatic": atom.GetIsAromatic(),
        "ring": atom.IsInRing() and not atom.GetIsAromatic(),
        "unsaturated": any(bond.GetBondTypeAsDouble() >= 2 for bond in atom.GetBonds()),
        "charged": atom.GetFormalCharge(),
        "radical": atom.GetNumRadicalElectrons(),
        "isotope": atom.GetIsotope(),
    }
    return " ".join([*(trait for trait, present in traits.items() if present), formula])
