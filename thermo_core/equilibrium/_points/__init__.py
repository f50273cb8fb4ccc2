"""Machinery for single states: densities, stability, phase splits, and bubble and dew points."""
