"""The tables and figures of the notebook on our fitted lattice sets."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import thermo_core as tc
from thermo_core.errors import InputError
from thermo_core.models.base import Model
from thermo_core.plotting.style import LIQUID, VAPOR, letter_panels, literal, model_line, styled_axes
from thermo_data.fitting.general.scores import ANCHORED, DORTMUND, STRUCTURE, UNIFAC_2
from thermo_data.measurements.binaries import select
from thermo_data.measurements.bundled import list_datasets, load_dataset
from thermo_data.scoring.unifac import Unifac
from thermo_study.papers.shared import legend_below

AXES = {"pressure": "Mean |ΔP/P| (%)", "y": "Mean |Δy|"}
MARKERS = {ANCHORED: "o", DORTMUND: "s", UNIFAC_2: "D"}


def side_by_side(scores: pd.DataFrame, measure: str, models: Sequence[str]) -> pd.DataFrame:
    """A column for each model, and a row for each mixture and source that all of them were scored on."""
    rows = scores[scores["measure"] == measure]
    table = rows.pivot_table(index=["source", "family", "mixture"], columns="model", values="value")
    return table.reindex(columns=list(models)).dropna().rename_axis(columns=None)


def by_family(scores: pd.DataFrame, measure: str, least: int = 10, ours: str = ANCHORED) -> pd.DataFrame:
    """Means over the binaries that have a compound of each family, both sources together."""
    models = [ours, DORTMUND, UNIFAC_2]
    table = side_by_side(scores, measure, models).groupby(["family", "mixture"]).mean().reset_index()
    table["family"] = [sorted(set(pair.split(" + "))) for pair in table["family"]]
    groups = table.explode("family").groupby("family")[models]
    return groups.mean().assign(binaries=groups.size()).query(f"binaries >= {least}")


def draw_families(scores: pd.DataFrame, ours: str = ANCHORED) -> tuple[Figure, pd.DataFrame]:
    markers = dict(zip([ours, DORTMUND, UNIFAC_2], MARKERS.values(), strict=True))
    tables = {measure: by_family(scores, measure, ours=ours) for measure in AXES}
    order = tables["pressure"].sort_values("binaries", ascending=False, kind="stable").index
    fig, axes = plt.subplots(1, 2, figsize=(10.5, 1.4 + 0.3 * len(order)), layout="constrained", sharey=True)
    for ax, (measure, table) in zip(axes, tables.items(), strict=True):
        table, places = table.reindex(order), np.arange(len(order))
        styled_axes(ax).grid(False, axis="y")
        for place in places[::2]:
            ax.axhspan(place - 0.5, place + 0.5, color="0.96", zorder=0)
        for shift, (model, marker) in zip((-0.22, 0, 0.22), markers.items(), strict=True):
            ax.plot(
                table[model], places + shift, marker=marker, ms=5, **model_line(model) | {"linestyle": "none"}
            )
        for place, count in enumerate(table["binaries"]):
            text = "under 10" if np.isnan(count) else f"{count:.0f}"
            ax.text(
                0.99,
                place,
                text,
                transform=ax.get_yaxis_transform(),
                ha="right",
                va="center",
                color="0.4",
                size=8,
            )
        ax.set(xlabel=AXES[measure], xlim=(0, 1.15 * table[list(markers)].max().max()))
        ax.locator_params(axis="x", nbins=6)
    axes[0].set_yticks(places, order)
    axes[0].set_ylim(len(order) - 0.5, -0.5)
    letter_panels(axes)
    fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return fig, pd.concat(tables, names=["measure"])


def draw_isobars(
    pairs: Sequence[Sequence[str]], P: float, name: str = "general"
) -> tuple[Figure, pd.DataFrame]:
    """An anchored set's T-x-y diagrams beside Dortmund UNIFAC's, two to a row."""
    rows = (len(pairs) + 1) // 2
    fig, axes = plt.subplots(rows, 2, figsize=(10.5, 3.7 * rows), layout="constrained", squeeze=False)
    frames = [
        _draw_isobar(styled_axes(ax), pair, P, name) for ax, pair in zip(axes.flat, pairs, strict=False)
    ]
    letter_panels(axes)
    legend_below(fig, columns=5)
    return fig, pd.concat(frames, ignore_index=True)


def _draw_isobar(ax: Axes, pair: Sequence[str], P: float, name: str) -> pd.DataFrame:
    label = f"Lattice ({name}, anchored)"
    x1 = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
    theirs = Unifac(pair, "dortmund").bubble_point(x1=x1, P=P)
    margin = max(0.25 * np.ptp(theirs.T), 3.0)
    diagram = tc.txy(tc.LatticeHole(pair, name, anchor=True), P=P, points=61, T_min=theirs.T.min() - margin)
    diagram.plot(ax, label=label, color=model_line(label)["color"])
    ax.plot(np.r_[x1, theirs.y[::-1, 0]], np.r_[theirs.T, theirs.T[::-1]], **model_line(DORTMUND))
    ax.set(title=literal(" + ".join(pair)), ylim=(theirs.T.min() - margin, theirs.T.max() + margin / 3))
    ours = diagram.to_frame()[["T", "x1", "y1", "kind"]].assign(model=label)
    unifac = pd.DataFrame({"T": theirs.T, "x1": x1, "y1": theirs.y[:, 0], "kind": "VL", "model": DORTMUND})
    return pd.concat([ours, unifac]).assign(mixture=" + ".join(pair)).rename(columns={"T": "T_K"})


def draw_isotherm(models: Mapping[str, Model], T: float) -> tuple[Figure, pd.DataFrame]:
    """Each model's P-x-y diagram, with the project's measurements at that temperature if it has any."""
    ax, frames = styled_axes(), []
    for name, model in models.items():
        line = model_line(literal(name))
        diagram = tc.pxy(model, T=T, points=81)
        for three in diagram.three_phase_lines:
            ends = sorted([three.x[0], three.x_second[0], three.y[0]])
            ax.plot(ends, [three.P / 1e3] * 3, ".:", color=line["color"], label="Two liquids and a vapour")
        for part in (part for part in diagram.regions if part.kind == "VL"):
            ax.plot(part.x[:, 0], part.P / 1e3, **line)
            line["label"] = None
            ax.plot(part.y[:, 0], part.P / 1e3, **line)
            frames.append(
                pd.DataFrame({"series": name, "P_kPa": part.P / 1e3, "x1": part.x[:, 0], "y1": part.y[:, 0]})
            )
    if not frames:
        raise InputError(f"{' + '.join(model.names)} has no vapour-liquid equilibrium at {T:g} K.")
    with suppress(InputError):  # the project has no measurements of most binaries
        data = select(pd.concat(map(load_dataset, list_datasets())), model.components)
        if not (data := data[(data["T"] - T).abs() < 0.1]).empty:
            ax.plot(data["x1"], data["P"] / 1e3, label="Measured liquid", **LIQUID)
            ax.plot(data["y1"], data["P"] / 1e3, label="Measured vapour", **VAPOR)
            frames.append(data[["x1", "y1"]].assign(series="Measured", P_kPa=data["P"] / 1e3))
    ax.set(
        title=literal(f"{' + '.join(model.names)} at {T:g} K"),
        xlabel=f"Mole fraction of {literal(model.names[0])}",
        ylabel="Pressure (kPa)",
        xlim=(0, 1),
        ylim=(0, None),
    )
    assert isinstance(ax.figure, Figure)
    ax.figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return ax.figure, pd.concat(frames, ignore_index=True)


def bounds_met(scores: pd.DataFrame, models: Sequence[str] = (ANCHORED, STRUCTURE)) -> pd.DataFrame:
    """The share of binaries within their stated bound, in all and by the size of the bound."""
    rows = scores[scores["measure"] == "bound"].dropna(subset="value")
    size = pd.cut(rows["bound"], [0, 5, 10, np.inf], labels=["Under 5%", "5-10%", "Over 10%"]).astype(str)
    rows = pd.concat([rows.assign(Bound="Any"), rows.assign(Bound=size).sort_values("bound")])
    groups = rows.assign(met=100.0 * (rows["value"] <= rows["bound"])).groupby(["model", "Bound"], sort=False)
    columns = {
        "Binaries": ("met", "size"),
        "Within it (%)": ("met", "mean"),
        "Median error (%)": ("value", "median"),
    }
    return groups.agg(**columns).loc[list(models)].round(1).rename_axis(["Model", "Bound"])
