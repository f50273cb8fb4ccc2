"""The lattice-hole equation of state, and the rules that build its molecules from groups."""

from thermo_core.models.lattice.fluid import CELL_VOLUME, T0, Z
from thermo_core.models.lattice.model import LatticeHole

__all__ = ["CELL_VOLUME", "LatticeHole", "T0", "Z"]
