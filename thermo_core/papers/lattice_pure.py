"""Saturation curves of the lattice model beside reference correlations (notebooks 01 and 06)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import thermo_core as tc
from thermo_core.compounds import reference
from thermo_core.compounds.constants import critical_constants
from thermo_core.constants import Array
from thermo_core.models.base import Model
from thermo_core.models.lattice import LatticeHole
from thermo_core.papers.shared import legend_below, log_y, look, panels, title
from thermo_core.plotting.style import MEASURED, literal
from thermo_core.scoring.deviations import no_extrapolation_warnings

PAPER = {
    "alkanes": ["propane", "butane", "pentane", "hexane", "heptane", "octane"],
    "ethers": ["diethyl ether", "ethyl propyl ether", "ethyl butyl ether", "dibutyl ether"],
    "isomers": ["2,3-dimethylhexane", "2,4-dimethylhexane", "2,5-dimethylhexane", "3,4-dimethylhexane"],
    "others": [
        *("1-octene", "methyl butyl ether", "2-pentanone", "3-hexanone"),
        *("1-butanol", "1-hexanol", "1-decanol"),
    ],
    "reduced_range": [0.5, 0.9],
}
CURVES = {
    "P": reference.vapor_pressure,
    "rho_liquid": reference.liquid_density,
    "rho_vapor": reference.vapor_density,
}
UNITS = {"P": "Pa", "rho_liquid": "mol/m3", "rho_vapor": "mol/m3"}
AXES = {  # in kPa and mol/L
    "P": ("Vapour pressure", "kPa"),
    "rho_liquid": ("Liquid density", "mol/L"),
    "rho_vapor": ("Vapour density", "mol/L"),
}
ESTIMATE = " (estimate)"
SCORED_POINTS = 25
MARKERS_PER_CURVE = 10


def against_reference(model: Model, quantity: str, T: Array, series: str = "") -> pd.DataFrame:
    """A pure model's saturation `quantity` and the reference's; NaN where either has none."""
    # By name, or an estimated reference would be built from the very constants under test.
    curve = CURVES[quantity](model.names[0])
    with no_extrapolation_warnings():
        values = getattr(tc.saturation(model, T=T, errors="nan"), quantity)
    return pd.DataFrame(
        {
            "series": series or model.names[0],
            "compound": model.names[0],
            "quantity": quantity,
            "unit": UNITS[quantity],
            "T_K": T,
            "model": values,
            "reference": curve(T),
            "deviation_percent": 100 * (values / curve(T) - 1),
            "in_parameter_range": [model.extrapolation(t, t) is None for t in T],
            "reference_method": curve.method + ESTIMATE * curve.estimated,
        }
    )


def curves(
    names: Sequence[str], quantities: Sequence[str], reduced: Sequence[float], points: int
) -> pd.DataFrame:
    """Each compound's curves from the lower reduced temperature up to Tc, where the reference holds."""
    if len(reduced) != 2 or not 0 < reduced[0] < reduced[1] < 1 or points < 2:
        raise tc.InputError(
            f"Give two rising values of T/Tc below 1, and 2 points or more; not {reduced}, {points}."
        )
    frames = []
    for model in map(LatticeHole, names):
        Tc = critical_constants(model.components[0])[0]
        for quantity in quantities:
            curve = CURVES[quantity](model.names[0])
            low, high = np.clip([reduced[0] * Tc, 0.995 * Tc], curve.T_min, curve.T_max)
            frames.append(against_reference(model, quantity, np.linspace(low, high, points)))
    return pd.concat(frames, ignore_index=True)


def mean_deviations(
    names: Sequence[str], quantity: str, reduced: Sequence[float], form: type[LatticeHole] = LatticeHole
) -> pd.DataFrame:
    """Deviations over the `reduced` temperatures at which the parameters and the reference both hold."""
    rows = {}
    for model in map(form, names):
        T = critical_constants(model.components[0])[0] * np.linspace(reduced[0], reduced[1], SCORED_POINTS)
        curve = against_reference(model, quantity, T)
        used = curve[curve["in_parameter_range"] & curve["reference"].notna()]
        error = used["deviation_percent"].abs()
        rows[model.names[0]] = {
            "from_K": used["T_K"].min(),
            "to_K": used["T_K"].max(),
            "mean_percent": error.mean(skipna=False),
            "largest_percent": error.max(skipna=False),
            "reference": curve["reference_method"].iloc[0],
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("compound")
    return table.round({"from_K": 0, "to_K": 0, "mean_percent": 2, "largest_percent": 2})


def deviation_at(model: Model, quantity: str, T: float) -> float:
    """A pure model's deviation from the reference at one temperature, in percent."""
    return float(against_reference(model, quantity, np.array([T]))["deviation_percent"].iloc[0])


def side_by_side(**tables: pd.DataFrame) -> pd.DataFrame:
    return pd.concat({name: table[["mean_percent", "reference"]] for name, table in tables.items()}, axis=1)


def count_within(table: pd.DataFrame, limit: float) -> dict[str, Any]:
    """The arguments of `Report.claim` for: all compounds are within `limit`; partly, half of them."""
    errors = table.loc[~table["reference"].str.endswith(ESTIMATE), "mean_percent"]
    measure = f"Compounds, of {len(errors)}, with a mean error within {limit:g}%"
    measure += f" (they span {errors.min():.1f} to {errors.max():.1f}%)"
    return {
        "measure": measure,
        "value": (errors <= limit).sum(),
        "at_least": (len(errors), -(-len(errors) // 2)),
    }


def draw(frame: pd.DataFrame, heading: str) -> Figure:
    """A row for each quantity: the curves, then their deviations."""
    quantities = frame["quantity"].unique()
    fig, axes = panels(2 * len(quantities), columns=2)
    for quantity, ax, error_ax in zip(quantities, axes[::2], axes[1::2], strict=True):
        rows = frame[frame["quantity"] == quantity]
        for i, (name, curve) in enumerate(rows.groupby("series", sort=False)):
            color, marker = look(i)
            estimated = curve["reference_method"].iloc[0].endswith(ESTIMATE)
            label = literal(str(name)) + " (reference is an estimate)" * estimated
            _line(ax, curve, curve["model"] / 1e3, color)
            _line(error_ax, curve, curve["deviation_percent"], color)
            shown = curve.iloc[:: -max(len(curve) // MARKERS_PER_CURVE, 1)]
            if rows["compound"].nunique() == 1 and rows["series"].nunique() > 1:
                ax.plot([], [], color=color, label=literal(str(name)))
                style: dict[str, Any] = {"color": "black", "marker": "o"}
                if name == rows["series"].iloc[-1]:
                    style["label"] = f"reference: {curve['reference_method'].iloc[0]}"
            else:
                ax.plot(
                    [], [], color=color, marker=marker, markerfacecolor="white", markersize=5, label=label
                )
                style = {"color": color, "marker": marker}
            ax.plot(shown["T_K"], shown["reference"] / 1e3, **(MEASURED | style))
        text, unit = AXES[quantity]
        ax.set(xlabel="Temperature (K)", ylabel=f"{text} ({unit})")
        if quantity != "rho_liquid":
            log_y(ax)
        _keep_in_view(error_ax, rows.loc[rows["in_parameter_range"], "deviation_percent"])
        error_ax.axhline(0, color="0.4", linewidth=0.8)
        error_ax.set(xlabel="Temperature (K)", ylabel=f"{text}: deviation (%)")
    title(axes[0], "Lines: model. Markers: reference correlations")
    title(axes[1], "Dotted: outside the parameters' stated range" * (not frame["in_parameter_range"].all()))
    fig.suptitle(literal(heading))
    legend_below(fig, columns=4)
    return fig


def _keep_in_view(ax: Axes, covered: pd.Series) -> None:
    """Let a wild extrapolation run off the axes, so that it does not flatten the rest."""
    if (reach := 2 * covered.abs().max()) > 0:
        low, high = ax.get_ylim()
        ax.set_ylim(min(max(low, -reach), 0), max(min(high, reach), 0))
    if covered.max() > 1000:
        ax.set_yscale("symlog", linthresh=100)
        ax.set_ylim(-100, reach)
        ax.set_yticks([-100, -50, 0, 50, *10 ** np.arange(2, np.log10(reach))])
        ax.yaxis.set_major_formatter("{x:g}")


def _line(ax: Axes, curve: pd.DataFrame, values: pd.Series, color: str) -> None:
    ax.plot(curve["T_K"], values, ":", color=color)
    ax.plot(curve["T_K"], values.where(curve["in_parameter_range"]), color=color)
