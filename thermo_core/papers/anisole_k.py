"""K-factors of CO2 with a solute: the models' curves, and their errors (notebooks 04, 05 and 09)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import thermo_core as tc
from thermo_core.measurements.binaries import binaries, is_mixture, same_compound, select, series
from thermo_core.models.base import Model
from thermo_core.papers import anisole_constants as constants
from thermo_core.papers.anisole_constants import KEYS, PR_PAPER, STYLES
from thermo_core.papers.shared import (
    NO_MEASUREMENT,
    credit,
    legend_below,
    log_y,
    measurements,
    note,
    panels,
    title,
)
from thermo_core.plotting.style import MEASURED
from thermo_core.scoring.deviations import measured_K

HIGHEST_PRESSURE = 4e7  # Pa; an isotherm that is still open here is cut off
HIGHEST_K = 200


@dataclass(frozen=True)
class Isotherm:
    """CO2 (1) with a solute (2): the models, and the points measured at this temperature, if any."""

    solute: str
    T: float
    models: dict[str, Model]
    data: pd.DataFrame | None = None
    role: str = NO_MEASUREMENT

    @property
    def heading(self) -> str:
        return f"CO2 + {self.solute}, {self.T:g} K"

    @cached_property
    def deviations(self) -> pd.DataFrame:
        """Each model's flash at each point. `used` marks the points where all models have a tie line."""
        assert self.data is not None
        found = {label: tc.compare(model, self.data).points for label, model in self.models.items()}
        used = np.all([points["x1_flash"].notna() for points in found.values()], axis=0)
        columns = ["P", "x1", "K1", "K2", "K1_flash", "K2_flash", "dK1_percent", "dK2_percent"]
        frames = [rows[columns].assign(model=label, used=used) for label, rows in found.items()]
        return pd.concat(frames, ignore_index=True).rename(columns={"P": "P_Pa"})


def predicted(solute: str, T: float, labels: Sequence[str], other_kij: float) -> Isotherm:
    """Peng-Robinson takes Table 2's kij, or `other_kij` where the table has no such row."""
    models = constants.models(solute, labels)
    if PR_PAPER in models:
        row = constants.printed_row("anisole_table2", solute, T)
        models[PR_PAPER] = models[PR_PAPER].with_kij(other_kij if row is None else row["PR_kij"])
    return Isotherm(solute, T, models)


def fitted(solute: str, data: pd.DataFrame, labels: Sequence[str], role: str, objective: str) -> Isotherm:
    """Each Peng-Robinson gets the kij that fits `data`; the other models keep kij = 0."""
    models = {
        label: tc.fit_kij(model, data, objective).model if isinstance(model, tc.PengRobinson) else model
        for label, model in constants.models(solute, labels).items()
    }
    return Isotherm(solute, float(data["T"].median()), models, data, f"{role}: {credit(data)}")


def stand_ins(sources: Sequence[str], labels: Sequence[str], objective: str = "bubble") -> list[Isotherm]:
    """The isotherms of CO2 binaries in bundled sets or files."""
    found: list[Isotherm] = []
    for source in sources:
        before = len(found)
        for pair, rows in binaries(measurements(source)):
            solutes = [label.name for label in pair if not same_compound(label, "CO2")]
            if len(solutes) == 1:
                data = usable(select(rows, ["CO2", solutes[0]]))
                parts = [data.iloc[part] for fixed, _, part in series(data) if fixed == "T"]
                found += [fitted(solutes[0], part, labels, "STAND-IN", objective) for part in parts]
        if len(found) == before:
            raise tc.InputError(f"{source} holds no isotherm of a CO2 binary with both x1 and y1.")
    return found


def usable(data: pd.DataFrame) -> pd.DataFrame:
    """The mixture points that have a vapour composition, without which there is no K."""
    if lacking := int((is_mixture(data) & data["y1"].isna()).sum()):
        note(f"{lacking} points have no y1, so they give no K-factor and are left out.")
    return data[is_mixture(data) & data["y1"].notna()]


def errors(isotherms: Sequence[Isotherm]) -> pd.DataFrame:
    """Mean absolute errors in percent, over the points where every model has a tie line."""
    rows = []
    for isotherm in isotherms:
        for label, points in isotherm.deviations.groupby("model", sort=False):
            used = points[points["used"]]
            rows.append(
                {"set": isotherm.heading, "model": label, "kij": isotherm.models[str(label)].kij[0, 1]}
                | {
                    "K1_percent": used["dK1_percent"].abs().mean(),
                    "K2_percent": used["dK2_percent"].abs().mean(),
                }
                | {"points": len(points), "points_used": len(used)}
                | {"no_tie_line": points["K1_flash"].isna().sum()}
            )
    return pd.DataFrame(rows).round({"kij": 3, "K1_percent": 1, "K2_percent": 1}).set_index(["set", "model"])


def by_model(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of `errors`, with a row for each set and a column for each model."""
    return table.reset_index().pivot_table(column, "set", "model", sort=False, dropna=False)


def headline(table: pd.DataFrame) -> dict[str, float]:
    """Each model's errors, averaged over the sets."""
    columns = ("K1_percent", "K2_percent")
    return {
        f"stand_in_{KEYS[str(label)]}_{c}": mean
        for c in columns
        for label, mean in by_model(table, c).mean().items()
    }


def deviations(isotherms: Sequence[Isotherm]) -> pd.DataFrame:
    frames = [isotherm.deviations.assign(set=isotherm.heading) for isotherm in isotherms]
    return pd.concat(frames).set_index(["set", "model"]).reset_index()


def draw(isotherms: Sequence[Isotherm], points: int, columns: int = 3) -> tuple[Figure, pd.DataFrame]:
    """K1 and K2 against pressure, a panel for each isotherm, and the numbers plotted."""
    fig, axes = panels(len(isotherms), columns=columns, height=4.2)
    frames = [_draw_isotherm(ax, isotherm, points) for ax, isotherm in zip(axes, isotherms, strict=True)]
    legend_below(fig, columns=min(len(isotherms), columns))
    return fig, pd.concat(frames)[["panel", "series", "kij", "kind", "P_Pa", "K1", "K2"]]


def _draw_isotherm(ax: Axes, isotherm: Isotherm, points: int) -> pd.DataFrame:
    frames = []
    ax.axhline(1, color="0.4", linewidth=0.8)
    for label, model in isotherm.models.items():
        diagram = tc.pxy(model, isotherm.T, points=points, P_max=HIGHEST_PRESSURE)
        color, dashes = STYLES[label]
        ax.plot([], [], color=color, linestyle=dashes, label=label)
        for region in diagram.regions:
            ax.plot(region.P / 1e6, region.K, color=color, linestyle=dashes if region.kind == "VL" else ":")
            if region.kind == "LL":
                ax.plot([], [], ":", color="0.3", label="two liquids")
        frames.append(diagram.to_frame().assign(series=label, kij=model.kij[0, 1]))
    if isotherm.data is not None:
        K1, K2 = measured_K(isotherm.data).T
        for K, marker, label in ((K1, "o", "measured K₁"), (K2, "s", "measured K₂")):
            ax.plot(isotherm.data["P"] / 1e6, K, marker=marker, color="black", label=label, **MEASURED)
        frames.append(isotherm.data[["P"]].assign(K1=K1, K2=K2, series=isotherm.role, kind="VL"))
    frame = pd.concat(frames).assign(panel=isotherm.heading).rename(columns={"P": "P_Pa"})
    ax.set(xlabel="Pressure (MPa)", ylabel="K = y/x")
    log_y(ax)
    ax.locator_params(axis="x", steps=[1, 2, 5, 10], nbins=7)
    ax.set(xlim=(0, None), ylim=(frame["K2"].min() / 2, HIGHEST_K))
    ax.text(0.97, 0.97, "K₁: CO₂", transform=ax.transAxes, ha="right", va="top", fontsize=9)
    ax.text(0.97, 0.03, "K₂: solute", transform=ax.transAxes, ha="right", va="bottom", fontsize=9)
    ax.text(0.1, 0.97, _caveats(isotherm), transform=ax.transAxes, va="top", fontsize=8, color="0.3")
    title(ax, f"{isotherm.heading}{_kij_text(isotherm)}\n{isotherm.role}")
    return frame


def _caveats(isotherm: Isotherm) -> str:
    lines = []
    for label, model in isotherm.models.items():
        if isinstance(model, tc.PACT) and any(pure.estimated for pure in model.pure):
            lines.append("Fitted PACT: the pure curves are estimates")
        if model.extrapolation(isotherm.T, isotherm.T):
            lines.append(f"{label.split(',')[0]}: extrapolated")
    return "\n".join(dict.fromkeys(lines))


def _kij_text(isotherm: Isotherm) -> str:
    values = [f"{m.kij[0, 1]:.3f}" for m in isotherm.models.values() if isinstance(m, tc.PengRobinson)]
    return f" (PR kij = {', '.join(values)})" if values else ""


def draw_K2_deviations(isotherms: Sequence[Isotherm]) -> Figure:
    fig, axes = panels(len(isotherms), columns=3)
    for ax, isotherm in zip(axes, isotherms, strict=True):
        ax.axhline(0, color="0.4", linewidth=0.8)
        for label, points in isotherm.deviations.sort_values("P_Pa", kind="stable").groupby(
            "model", sort=False
        ):
            color, dashes = STYLES[str(label)]
            ax.plot(
                points["P_Pa"] / 1e6, points["dK2_percent"], ".", color=color, linestyle=dashes, label=label
            )
        ax.set(xlabel="Pressure (MPa)", ylabel="K₂: deviation from measurement (%)", xlim=(0, None))
        title(ax, f"{isotherm.heading}{_kij_text(isotherm)}\n{isotherm.role}")
    legend_below(fig, columns=len(isotherms))
    return fig
