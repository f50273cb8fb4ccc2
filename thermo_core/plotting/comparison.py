"""Models over measurements, and audits by chemical family."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thermo_core.plotting.style import COLORS, MEASURED, literal, pressure_unit, styled_axes

if TYPE_CHECKING:
    from thermo_core.scoring.audit_results import Audit
    from thermo_core.scoring.compare import Comparison, Curve

MAX_SERIES = 6
AUDIT_AXES = {"dy": "Mean |Δy|", "dP_percent": "Mean |ΔP/P| (%)"}


def plot_comparison(comparison: "Comparison", ax: Axes | None = None) -> Axes:
    """All isotherms or all isobars, whichever kind the largest series is; scattered points as deviations."""
    ax = styled_axes(ax)
    curves = comparison.curves(MAX_SERIES)
    curves = [curve for curve in curves if curve.fixed == curves[0].fixed]
    title = literal(f"{' + '.join(comparison.model.names)}: {comparison.model.label}")
    if not curves:
        _scatter(ax, {comparison.model.label: comparison}, COLORS)
        ax.set_title(title, fontsize="medium")
        return ax
    unit = pressure_unit(max(curve.points["P"].max() for curve in curves))
    for curve, color in zip(curves, COLORS, strict=False):
        _lines(ax, curve, unit, color, _conditions(curve))
    for curve, color in zip(curves, COLORS, strict=False):
        _markers(ax, curve, unit, color)
    _finish(ax, curves, unit, comparison.model.names[0])
    shown = sum(len(curve.points) for curve in curves)
    remark = f"\n({shown} of {len(comparison.points)} points shown)" if shown < len(comparison.points) else ""
    ax.set_title(title + remark, fontsize="medium")
    ax.legend(frameon=False, fontsize="small")
    return ax


def plot_models(panels: Mapping[str, Mapping[str, "Comparison"]], max_series: int = 4) -> Figure:
    """A column of diagrams for each panel's title, a row for each series, and a colour for each model."""
    labels = list(dict.fromkeys(label for panel in panels.values() for label in panel))
    colors = {label: COLORS[i % len(COLORS)] for i, label in enumerate(labels)}
    first = next(comparison for panel in panels.values() for comparison in panel.values())
    count = max(len(first.curves(max_series)), 1)
    size = (max(5.2 * len(panels), 7.5), 3.6 * count + 1.2)
    fig, axes = plt.subplots(
        count, len(panels), figsize=size, layout="constrained", squeeze=False, sharey="row"
    )
    for column, (title, panel) in zip(axes.T, panels.items(), strict=True):
        curves = {label: comparison.curves(max_series) for label, comparison in panel.items()}
        for row, ax in enumerate(map(styled_axes, column)):
            if not first.curves(max_series):
                _scatter(ax, panel, [colors[label] for label in panel])
                ax.set_title(literal(title), fontsize="medium")
                continue
            here = [found[row] for found in curves.values()]
            unit = pressure_unit(here[0].points["P"].max())
            for label, curve in zip(curves, here, strict=True):
                _lines(ax, curve, unit, colors[label], literal(label))
            _markers(ax, here[0], unit, "black")
            every = [c.curves(max_series)[row] for other in panels.values() for c in other.values()]
            _finish(ax, every, unit, first.model.names[0])
            ax.set_title(f"{literal(title)}, {_conditions(here[0])}", fontsize="medium")
    entries = {
        text: line for ax in axes.flat for line, text in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    fig.legend(entries.values(), entries, loc="outside lower center", ncols=len(panels) + 1, frameon=False)
    fig.suptitle(literal("{} (1) + {} (2)".format(*first.model.names)))
    return fig


def _conditions(curve: "Curve") -> str:
    unit, size = ("K", 1.0) if curve.fixed == "T" else pressure_unit(curve.value)
    return f"{curve.value / size:.5g} {unit}"


def _height(curve: "Curve", table: pd.DataFrame, unit: tuple[str, float]) -> pd.Series:
    return table["P"] / unit[1] if curve.fixed == "T" else table["T"]


def _lines(ax: Axes, curve: "Curve", unit: tuple[str, float], color: str, label: str) -> None:
    ax.plot([], [], color=color, label=label + (" (no curve)" if curve.lines.empty else ""))
    for _, region in curve.lines.groupby("region"):
        if region["kind"].iloc[0] == "VLL":
            ax.hlines(
                _height(curve, region, unit), region["x1"], region["y1"], color, "dashed", linewidth=1.3
            )
            continue
        splits = region["kind"].iloc[0] == "LL"
        for side in ("x1", "y1"):
            style = "--" if splits else "-"
            ax.plot(region[side], _height(curve, region, unit), style, color=color, linewidth=1.3)
        if splits and "liquid splits" not in ax.get_legend_handles_labels()[1]:
            ax.plot([], [], "--", color="0.4", label="liquid splits")


def _markers(ax: Axes, curve: "Curve", unit: tuple[str, float], color: str) -> None:
    height = _height(curve, curve.points, unit)
    for side, marker, label in (("x1", "o", "measured liquid"), ("y1", "^", "measured vapour")):
        ax.plot(curve.points[side], height, marker=marker, color=color, clip_on=False, zorder=3, **MEASURED)
        if curve.points[side].notna().any() and label not in ax.get_legend_handles_labels()[1]:
            ax.plot([], [], marker=marker, color="black", label=label, **MEASURED)


def _finish(ax: Axes, curves: Sequence["Curve"], unit: tuple[str, float], name: str) -> None:
    """Label the axes, and keep the view near the points: a model's diagram may run on to its cap."""
    measured = pd.concat([_height(curve, curve.points, unit) for curve in curves])
    drawn = pd.concat([measured, *(_height(c, c.lines[c.lines["kind"] == "VL"], unit) for c in curves)])
    isothermal = curves[0].fixed == "T"
    reach = measured.max() * 0.6 if isothermal else max(float(np.ptp(measured)), 25.0)
    low, high = max(drawn.min(), measured.min() - reach), min(drawn.max(), measured.max() + reach)
    margin = 0.05 * (high - low) or 1.0
    ax.set(
        xlim=(0, 1),
        ylim=(max(low - margin, 0), high + margin),
        xlabel=f"Mole fraction of {literal(name)}, $x_1$ and $y_1$",
        ylabel=f"Pressure ({unit[0]})" if isothermal else "Temperature (K)",
    )


def _scatter(ax: Axes, comparisons: Mapping[str, "Comparison"], colors: Sequence[str]) -> None:
    ax.axhline(0, color="0.5", linewidth=0.8)
    for (label, comparison), color in zip(comparisons.items(), colors, strict=False):
        points = comparison.points
        ax.plot(points["x1"], points["dP_percent"], ".", color=color, label=literal(label))
        ax.set_xlabel(f"Mole fraction of {literal(comparison.model.names[0])} in the liquid, $x_1$")
    ax.set(xlim=(0, 1), ylabel="Bubble pressure, model − measured (%)")


def plot_audit(audit: "Audit", ax: Axes | None = None, measure: str = "dy") -> Axes:
    """For each family and model, the binaries as dots and their mean as a diamond, on a log scale."""
    rows = audit.binaries.dropna(subset=measure)
    counts = rows.groupby("family")[measure].count() // len(audit.models)
    families = list(counts.sort_values(ascending=False, kind="stable").index)
    if ax is None:
        _, ax = plt.subplots(figsize=(7.0, 1.6 + 0.45 * len(families)), layout="constrained")
    styled_axes(ax).grid(False, axis="y")
    for row in range(0, len(families), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="0.96", zorder=0)
    for i, (model, color) in enumerate(zip(audit.models, COLORS, strict=False)):
        own = rows[rows["model"] == model]
        offset = (i + 0.5) * 0.8 / len(audit.models) - 0.4
        means = own.groupby("family")[measure].mean().reindex(families)
        ax.plot(own[measure], own["family"].map(families.index) + offset, ".", color=color, alpha=0.5)
        places = np.arange(len(families)) + offset
        ax.plot(means, places, "D", color=color, markeredgecolor="black", label=literal(model))
    ax.set_yticks(range(len(families)), [f"{literal(family)} ({counts[family]})" for family in families])
    ax.set(xlabel=AUDIT_AXES[measure], xscale="log", ylim=(max(len(families), 1) - 0.5, -0.5))
    ax.legend(frameon=False, fontsize="small", loc="lower center", bbox_to_anchor=(0.4, 1), ncols=3)
    return ax
