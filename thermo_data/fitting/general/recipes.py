"""What tells the two general sets apart. They share their groups, their equations and their optimizer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from thermo_data.corpus import BROUWER
from thermo_data.fitting.general.prior import Spreads


@dataclass(frozen=True)
class Recipe:
    name: str
    sources: tuple[str, ...]  # of the corpus
    weights: Mapping[str, float]  # of a whole curve or binary, against the prior
    spreads: Spreads
    every_critical_point: bool  # or only those of light fluids
    liquefied_gases: bool  # whether two liquids count where only pressure keeps one of them a liquid
    sharp_splits: bool  # whether two liquids count for more where they are about to merge
    vetted_splits: bool  # whether lone coexisting liquids, and bubble points between two, are left out

    @property
    def watched_weights(self) -> dict[str, float]:
        """Bubble points from structure alone are only watched, for their error bound."""
        return {**self.weights, "structure": 0.0}


GENERAL = Recipe(
    name="general",
    sources=("archive", "KDB"),
    weights={
        "pure": 1.0,
        "critical": 3.0,
        "gas": 0.5,
        "anchored": 1.0,
        "gamma": 0.6,
        "enthalpy": 0.4,
        "split": 0.6,
    },
    spreads=Spreads(),
    every_critical_point=False,
    liquefied_gases=False,
    sharp_splits=False,
    vetted_splits=False,
)

GENERAL2 = Recipe(
    name="general2",
    sources=(*GENERAL.sources, BROUWER),
    weights={
        **GENERAL.weights,
        "anchored": 1.5,
        "gamma": 0.8,
        "enthalpy": 3.0,
        "split": 1.5,
        "heat of solution": 0.6,
        "single": 1.5,
    },
    # The volume shift carries the densities' temperature dependence, so the sizes need little of their own.
    spreads=Spreads(
        size=(0.5, 2e-4, 4e-4), compound_affinity=0.25, weak_slope=0.15, water=(1.5, 2.5), held_chloro=True
    ),
    every_critical_point=True,
    liquefied_gases=True,
    sharp_splits=True,
    vetted_splits=True,
)

# Far from the solution, tightly held liquids drag the fit into poor minima, so its first steps are gentler.
GENERAL2_START = replace(
    GENERAL2,
    weights={**GENERAL2.weights, "anchored": 1.0, "enthalpy": 2.5, "split": 0.6, "single": 1.0},
    sharp_splits=False,
)
