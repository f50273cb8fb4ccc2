"""Perturbed-anisotropic-chain theory (PACT): a reconstruction."""

from thermo_core.models.pact.model import ATTRACTION, CLOSE_PACKING, PACT, POWERS
from thermo_core.models.pact.parameters import pact_parameters

__all__ = ["ATTRACTION", "CLOSE_PACKING", "PACT", "POWERS", "pact_parameters"]
