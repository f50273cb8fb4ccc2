"""Ternary diagrams on an equilateral triangle: the first component at the left, the second at the top."""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from thermo_core.constants import Array
from thermo_core.equilibrium.diagram_results import Region
from thermo_core.equilibrium.ternary_results import Ternary
from thermo_core.errors import InputError
from thermo_core.plotting.diagrams import Choice, _free_color, _once, axis_unit
from thermo_core.plotting.style import literal
from thermo_core.units import Unit, chosen_units

_CORNERS = np.array([[0.0, 0.0], [0.5, 3**0.5 / 2], [1.0, 0.0]])


def position(x: ArrayLike) -> Array:
    """Where compositions (last axis) lie on the axes, as in `ax.plot(*position(x), "o")`."""
    return np.moveaxis(np.asarray(x, dtype=float) @ _CORNERS, -1, 0)


def plot_ternary(
    diagram: Ternary, ax: Axes | None, label: str | None, color: str | None, unit: Choice, tie_lines: int
) -> Axes:
    if not isinstance(tie_lines, int | np.integer) or tie_lines < 0:
        raise InputError(f"tie_lines must be a whole number, not {tie_lines!r}.")
    chosen = chosen_units(unit)
    if ax is None:
        _, ax = plt.subplots(figsize=(6.4, 5.6), layout="constrained")
    _draw_frame(ax, diagram.names)
    color, key = color or _free_color(ax), partial(_once, ax)
    ax.plot([], [], color=color, label=literal(diagram.label if label is None else label))
    for region in diagram.regions:
        ends = np.stack([region.x, region.y], axis=1) @ _CORNERS
        ax.plot(*ends[:, 0].T, color=color, clip_on=False)
        if region.kind == "VL":
            ax.plot(*ends[:, 1].T, color=color, linestyle="--", clip_on=False, label=key("saturated vapour"))
        else:
            ax.plot(*ends[:, 1].T, color=color, clip_on=False)
            outline = np.vstack([ends[:, 0], ends[::-1, 1]])
            ax.fill(*outline.T, color=color, alpha=0.12, linewidth=0, label=key("two liquids"))
        lines = list(ends[_evenly_spaced(region, tie_lines)])
        ax.add_collection(
            LineCollection(lines, colors=color, linewidths=0.6, label=key("tie line") if lines else None)
        )
    for triangle in diagram.three_phase_triangles:
        corners = np.array([triangle.x, triangle.x_second, triangle.y]) @ _CORNERS
        ax.add_collection(
            PolyCollection([corners], facecolors=(color, 0.4), edgecolors=color, label=key("three phases"))
        )
    for point in diagram.plait_points:
        ax.plot(*position(point.x), "*", color=color, markersize=12, clip_on=False, label=key("plait point"))
    if not diagram.regions:
        ax.plot([], [], " ", label=key(diagram.status))

    _set_title(ax, diagram, chosen)
    ax.legend(frameon=False, loc="upper left", fontsize="small", borderaxespad=0)
    return ax


def _set_title(ax: Axes, diagram: Ternary, chosen: dict[str, Unit]) -> None:
    """It names only the conditions that all the diagrams on these axes share."""
    conditions = []
    for kind, value in (("T", diagram.temperature), ("P", diagram.pressure)):
        unit = axis_unit(kind, chosen, highest=value)
        conditions.append(f"{round(unit.from_si(value), 12):g} {unit.symbol}")
    if ax.get_title().startswith("Mole fractions"):
        earlier = ax.get_title().removeprefix("Mole fractions at ").split(" and ")
        conditions = [condition for condition in conditions if condition in earlier]
    ax.set_title("Mole fractions" + " at " * bool(conditions) + " and ".join(conditions))


def _evenly_spaced(region: Region, count: int) -> Array:
    """Rows whose tie lines divide the region into about equal strips."""
    moved = sum(np.linalg.norm(np.diff(side @ _CORNERS, axis=0), axis=1) for side in (region.x, region.y))
    travelled = np.append(0, np.cumsum(moved))
    # A small region gets fewer, or they would fill it.
    count = min(count, len(travelled), int(travelled[-1] * count * 2))
    wanted = np.linspace(0, travelled[-1], count + 2)[1:-1]
    return np.unique(np.interp(wanted, travelled, np.arange(len(travelled))).round().astype(int))


def _draw_frame(ax: Axes, names: tuple[str, ...]) -> None:
    """The triangle, with each component's scale on the side that leads clockwise to its corner."""
    identity = f"triangle of {names}"
    if ax.get_gid() == identity:
        return
    if (ax.get_gid() or "").startswith("triangle of "):
        raise InputError(f"These axes show other components than {', '.join(names)}, or in another order.")
    ax.set(gid=identity, aspect="equal", xlim=(-0.14, 1.14), ylim=(-0.14, 0.97))
    ax.set_axis_off()
    ax.fill(*_CORNERS.T, facecolor="none", edgecolor="0.2", linewidth=0.9)
    shares = np.arange(1, 10)[:, None] / 10
    for i, (name, angle) in enumerate(zip(names, (0, 60, -60), strict=True)):
        corner, before, after = _CORNERS[i], _CORNERS[i - 1], _CORNERS[(i + 1) % 3]
        scale, opposite = (shares * corner + (1 - shares) * other for other in (before, after))
        tick = before - after  # it prolongs the line of constant share
        ax.add_collection(
            LineCollection(list(np.stack([scale, opposite], 1)), colors="0.9", linewidths=0.6, zorder=0)
        )
        ax.add_collection(
            LineCollection(list(np.stack([scale, scale + 0.018 * tick], 1)), colors="0.2", linewidths=0.8)
        )
        for share, (across, up) in zip(shares[1::2, 0], scale[1::2] + 0.05 * tick, strict=True):
            ax.text(across, up, f"{share:g}", ha="center", va="center", fontsize="small")
        middle = (corner + before) / 2
        across, up = middle + 0.13 * (middle - after)
        caption = f"{literal(name)} →" if angle else f"← {literal(name)}"
        ax.text(across, up, caption, rotation=angle, ha="center", va="center")
