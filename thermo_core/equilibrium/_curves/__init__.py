"""Machinery for whole curves: continuation, the regions of a diagram, and critical conditions."""
