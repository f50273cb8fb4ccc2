"""The tables and figures of the notebook on the general lattice set."""

from collections.abc import Sequence

import pandas as pd


def side_by_side(scores: pd.DataFrame, measure: str, models: Sequence[str]) -> pd.DataFrame:
    """A column for each model, and a row for each mixture and source that all of them were scored on."""
    rows = scores[scores["measure"] == measure]
    table = rows.pivot_table(index=["source", "family", "mixture"], columns="model", values="value")
    return table.reindex(columns=list(models)).dropna().rename_axis(columns=None)
