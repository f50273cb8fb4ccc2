"""The interactive explorer for JupyterLab."""

from thermo_core.explorer.widgets import Explorer

__all__ = ["Explorer"]
