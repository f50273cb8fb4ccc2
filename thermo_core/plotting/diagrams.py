"""Phase diagrams and envelopes."""

from collections.abc import Sequence
from functools import partial
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from thermo_core.equilibrium.diagram_results import Diagram, Envelope
from thermo_core.errors import InputError
from thermo_core.plotting.style import COLORS, literal, pressure_unit, styled_axes
from thermo_core.units import KNOWN, Unit, chosen_units

Choice = str | Sequence[str] | None
TITLE_WIDTH = 60  # characters
_TITLES = {"T": "Temperature", "P": "Pressure"}


def plot_diagram(
    diagram: Diagram, ax: Axes | None, label: str | None, color: str | None, unit: Choice
) -> Axes:
    chosen, ax = chosen_units(unit), styled_axes(ax)
    color = color or _free_color(ax)
    isothermal = diagram.fixed == "T"
    # A liquid-liquid gap may run on to the cap; the view stays on the vapour-liquid part.
    boiling = diagram.P[diagram.kind == "VL"]
    ceiling = 1.25 * boiling.max() if boiling.size and isothermal else np.inf
    highest = boiling.max() if boiling.size else diagram.P.max(initial=diagram.fixed_value)
    free = axis_unit("P" if isothermal else "T", chosen, ax.get_ylabel(), highest)
    key = partial(_once, ax)

    def level(T: np.ndarray, P: np.ndarray) -> np.ndarray:
        return free.from_si(P if isothermal else T)

    ax.plot([], [], color=color, label=literal(diagram.label if label is None else label))
    for region in diagram.regions:
        if region.P.min() > ceiling:
            continue
        order = np.argsort(region.P) if region.P.max() > ceiling else slice(None)
        P = np.minimum(region.P[order], ceiling)
        height = level(region.T[order], P)
        sides = [region.x1, region.y1]
        if region.P.max() > ceiling:
            sides = [np.interp(P, region.P[order], side[order]) for side in sides]
        for side in sides:
            ax.plot(side, height, color=color, linestyle="-" if region.kind == "VL" else "--")
        if region.kind == "LL":
            ax.fill_betweenx(
                height, sides[0], sides[1], color=color, alpha=0.12, linewidth=0, label=key("liquid splits")
            )
    for line in diagram.three_phase_lines:
        ends = sorted([line.x[0], line.x_second[0], line.y[0]])
        ax.plot(ends, [level(line.T, line.P)] * 3, ":.", color=color, label=key("three-phase line"))
    marks = (("azeotrope", "d", diagram.azeotropes), ("critical point", "*", diagram.critical_points))
    for name, marker, points in marks:
        for point in (point for point in points if ceiling >= point.P):
            ax.plot(point.x[0], level(point.T, point.P), marker, color=color, markersize=8, label=key(name))
    if isothermal and any("pressure cap" in r.ends and r.kind == "VL" for r in diagram.regions):
        ax.axhline(
            free.from_si(diagram.P.max()),
            color="0.5",
            linewidth=0.8,
            label=key("pressure cap: still open"),
        )
    if not diagram.regions:
        ax.plot([], [], " ", label=key(diagram.status))

    ax.set(
        xlim=(0, 1),
        xlabel=f"Mole fraction of {literal(diagram.names[0])}, $x_1$ and $y_1$",
        ylabel=axis_label(free),
        title=_title(diagram, chosen),
    )
    ax.legend(frameon=False)
    return ax


def plot_xy(diagram: Diagram, ax: Axes | None, label: str | None, color: str | None, unit: Choice) -> Axes:
    """y1 against x1. Two liquids appear only as the step across them, where they boil together."""
    chosen, ax = chosen_units(unit), styled_axes(ax)
    color = color or _free_color(ax)
    if not any(line.get_gid() == "diagonal" for line in ax.lines):
        ax.plot([0, 1], [0, 1], color="0.6", linewidth=0.8, gid="diagonal")
    ax.plot([], [], color=color, label=literal(diagram.label if label is None else label))
    boiling = [region for region in diagram.regions if region.kind == "VL"]
    for region in boiling:
        ax.plot(region.x1, region.y1, color=color)
    for line in diagram.three_phase_lines:
        liquids = [line.x[0], line.x_second[0]]
        ax.plot(liquids, [line.y[0]] * 2, ":.", color=color, label=_once(ax, "three-phase line"))
    # A critical point of two liquids has no vapour, and so no place here.
    ends = [region.x1[row] for region in boiling for row in (0, -1)]
    critical = [point for point in diagram.critical_points if np.isclose(point.x[0], ends).any()]
    for name, marker, points in (("azeotrope", "d", diagram.azeotropes), ("critical point", "*", critical)):
        for point in points:
            ax.plot(point.x[0], point.x[0], marker, color=color, markersize=8, label=_once(ax, name))
    if not boiling:
        ax.plot([], [], " ", label=_once(ax, "no vapour-liquid region"))
    name = literal(diagram.names[0])
    ax.set(
        xlim=(0, 1),
        ylim=(0, 1),
        aspect="equal",
        xlabel=f"Mole fraction of {name} in the liquid, $x_1$",
        ylabel=f"Mole fraction of {name} in the vapour, $y_1$",
        title=_title(diagram, chosen),
    )
    ax.legend(frameon=False)
    return ax


def plot_envelope(
    envelope: Envelope, ax: Axes | None, label: str | None, color: str | None, unit: Choice
) -> Axes:
    chosen, ax = chosen_units(unit), styled_axes(ax)
    color = color or _free_color(ax)
    T_unit = axis_unit("T", chosen, ax.get_xlabel())
    # A cold branch may run on to the cap; the view stays on the loop that it leaves.
    in_view = 3 * envelope.P[0.75 * envelope.T.max() < envelope.T].max() > envelope.P
    P_unit = axis_unit("P", chosen, ax.get_ylabel(), envelope.P[in_view].max())
    curves = T_unit.from_si(envelope.T), P_unit.from_si(envelope.P)
    name = literal(envelope.label if label is None else label)
    breaks = np.flatnonzero(np.diff(envelope.piece)) + 1

    def draw(rows: np.ndarray, **style: Any) -> None:
        if rows.sum() > 1:
            T, height = (
                np.insert(np.where(rows & in_view, values, np.nan), breaks, np.nan) for values in curves
            )
            ax.plot(T, height, color=color, **style)

    draw(envelope.branch != "dew", label=f"{name}, bubble")
    draw(envelope.branch != "bubble", linestyle="--", label=f"{name}, dew")
    draw(envelope.liquid_splits, linewidth=6, alpha=0.25, label="liquid splits")
    if point := envelope.critical_point:
        place = T_unit.from_si(point.T), P_unit.from_si(point.P)
        ax.plot(*place, "*", color=color, markersize=9, label="critical point")
    feed = " + ".join(
        f"{component} {share:.3g}" for component, share in zip(envelope.names, envelope.z, strict=True)
    )
    remark = "" if envelope.status == "ok" else f"\n{fill(f'({envelope.status})', TITLE_WIDTH)}"
    ax.set(xlabel=axis_label(T_unit), ylabel=axis_label(P_unit))
    ax.set_title(literal(fill(feed, TITLE_WIDTH)) + remark, fontsize="medium")
    ax.legend(frameon=False)
    return ax


def axis_unit(kind: str, chosen: dict[str, Unit], shown: str = "", highest: float = 0.0) -> Unit:
    """The unit asked for, or else that of the label already `shown`, or else one that suits `highest`."""
    present = next((unit for unit in KNOWN if unit.kind == kind and axis_label(unit) == shown), None)
    if present and chosen.get(kind, present) != present:
        raise InputError(f"These axes are in {present.symbol} already, not {chosen[kind].symbol}.")
    usual = chosen_units(["K", pressure_unit(highest)[0]])
    return present or (usual | chosen)[kind]


def axis_label(unit: Unit) -> str:
    return f"{_TITLES[unit.kind]} ({unit.symbol})"


def _title(diagram: Diagram, chosen: dict[str, Unit]) -> str:
    unit = axis_unit(diagram.fixed, chosen, highest=diagram.fixed_value)
    value = round(unit.from_si(diagram.fixed_value), 12)
    return f"{literal(' + '.join(diagram.names))} at {value:g} {unit.symbol}"


def _once(ax: Axes, text: str) -> str | None:
    """A legend's entry, unless the legend has it."""
    return None if text in ax.get_legend_handles_labels()[1] else text


def _free_color(ax: Axes) -> str:
    used = [line.get_color() for line in ax.lines]
    return next((color for color in COLORS if color not in used), COLORS[0])
