"""What one notebook repeats or draws: a module a notebook, for our notebooks as for the papers'."""
