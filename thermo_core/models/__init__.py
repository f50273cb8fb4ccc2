"""Equations of state: each is a residual Helmholtz energy and a density limit."""
