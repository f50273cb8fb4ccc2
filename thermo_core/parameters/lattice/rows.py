"""The rows of a lattice parameter set: a group, and a pair of main groups."""

from dataclasses import dataclass

# The coefficients of 1, T - T0 and T ln(T0/T) + T - T0, as in the paper's Eqs. 8 and 9.
Series = tuple[float, float, float]

ALKYL = "CH3"  # the main group of the carbons inside a polar group of a fitted set


@dataclass(frozen=True)
class Group:
    main: str  # the name under which it is listed in the pairs
    smarts: str
    branches: int  # bonds to other groups
    size: Series
    T_min: float
    T_max: float
    source: str
    # The rest belongs to fitted sets; docs/extended.md defines it.
    cohesion: Series = (0.0, 0.0, 0.0)
    area: float = 1.0
    alkyl_area: float = 0.0
    bulkiness: float = 0.0
    donors: float = 0.0
    acceptors: float = 0.0
    donor: tuple[float, float] = (0.0, 0.0)
    acceptor: tuple[float, float] = (0.0, 0.0)
    compounds: int = 0  # how many of the fitted compounds have the group
    estimated: bool = False  # from its parent group, with no data of its own


@dataclass(frozen=True)
class Pair:
    energy: Series  # epsilon/k in K
    T_min: float
    T_max: float
    source: str
    # The rest belongs to fitted sets.
    internal: Series = (0.0, 0.0, 0.0)  # K; counts where one molecule has both groups
    binaries: int = 0  # fitted binaries with one group in each component
    compounds: int = 0  # fitted compounds with both groups
    estimated: bool = False  # from related pairs, with no data of its own


def pair_key(first: str, second: str) -> tuple[str, str]:
    return (first, second) if first <= second else (second, first)
