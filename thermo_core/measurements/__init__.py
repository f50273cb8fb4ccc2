"""Read measured phase equilibria."""
