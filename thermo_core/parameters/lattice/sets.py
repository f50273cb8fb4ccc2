"""What a set of lattice parameters holds."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from thermo_core.errors import InputError
from thermo_core.parameters.lattice.file import Contents, read_contents, write_contents
from thermo_core.parameters.lattice.rows import Group, Pair, pair_key


@dataclass(frozen=True, repr=False)
class LatticeParameters:
    """A set of groups, and of energies between their main groups, keyed by the two names in sorted order."""

    name: str
    groups: Mapping[str, Group]
    pairs: Mapping[tuple[str, str], Pair]
    fitted: bool = False  # by `fit_groups`, to the extended form of the model
    ring_bulkiness: bool = True
    fit: Mapping[str, Any] = field(default_factory=dict)  # how it was fitted, and what was left out

    @property
    def patterns(self) -> dict[str, str]:
        """Each group's SMARTS, in order of precedence."""
        return {name: group.smarts for name, group in self.groups.items() if group.smarts}

    def with_scaled_energy(self, first: str, second: str, factor: float) -> Self:
        """A copy with one pair's energy multiplied by `factor`, for sensitivity studies."""
        key = pair_key(first, second)
        if key not in self.pairs:
            raise InputError(f"The {self.name} parameters have no pair {first} + {second}.")
        a, b, c = (factor * value for value in self.pairs[key].energy)
        return replace(self, pairs={**self.pairs, key: replace(self.pairs[key], energy=(a, b, c))})

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write a fitted set to a file that `parameters=path` loads."""
        return write_parameters(self, path)

    def __repr__(self) -> str:
        return f"<{self.name} lattice parameters: {len(self.groups)} groups, {len(self.pairs)} pairs>"


def write_parameters(parameters: LatticeParameters, path: str | os.PathLike[str]) -> Path:
    if not parameters.fitted:
        raise InputError(f"Only a set made by fit_groups can be saved, not the {parameters.name} one.")
    contents = Contents(parameters.groups, parameters.pairs, parameters.ring_bulkiness, parameters.fit)
    return write_contents(contents, Path(path).expanduser())


def read_parameters(path: Path, name: str) -> LatticeParameters:
    return LatticeParameters(name, fitted=True, **read_contents(path)._asdict())
