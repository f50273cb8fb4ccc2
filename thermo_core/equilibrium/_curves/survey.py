"""A search of a binary's diagram for two-phase states that the traced regions do not cover."""

import numpy as np

from thermo_core.constants import Array, R
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._curves.network import on_paths
from thermo_core.equilibrium._points.density import stable_root
from thermo_core.equilibrium._points.fluid import Fluid, fractions
from thermo_core.equilibrium._points.split import stable_phases
from thermo_core.equilibrium._points.stability import local_stiffness
from thermo_core.errors import ConvergenceError
from thermo_core.newton import keep


def uncovered_tie_line(family: Family, limits: tuple[float, float], regions: list[Array]) -> Array | None:
    """A member outside `regions` (arrays of members), or None.

    Every region has locally unstable states, or ends at a pure component; so the survey looks for those
    states on a grid, and closes in on the softest spot that is left.
    """
    margin = 1e-3  # keeps a seed off the limits, so that there is room to step both ways
    levels, ratios = np.log(limits) + [margin, -margin], np.array([-5.0, 5.0])
    spans = [_span(family, members) for members in regions]
    for size in (20, 7, 7):
        level_axis, ratio_axis = (np.linspace(low, high, size) for low, high in (levels, ratios))
        level, ratio = (grid.ravel() for grid in np.meshgrid(level_axis, ratio_axis))
        level, ratio = keep(~_covered(spans, level, ratio), level, ratio)
        if not level.size:
            return None
        T = np.full(len(level), family.T) if family.T else np.exp(level)
        p = (family.P or np.exp(level)) / (R * T)
        fluid, z = Fluid.at(family.model, T), fractions(np.stack([np.ones(len(T)), np.exp(ratio)]))
        stiffness = np.nan_to_num(local_stiffness(fluid, stable_root(fluid, z, p))[2], nan=np.inf)
        soft = np.argsort(stiffness)[: min(6, int((stiffness < 0).sum()))]
        if soft.size:
            split = stable_phases(fluid.take(soft), z[:, soft], p[soft])
            members = family.vector(T[soft], split.rho)
            new = (split.n_phases == 2) & ~on_paths(family, regions, members)
            if new.any():
                return members[:, new.argmax()]
            if (split.n_phases == 0).any():
                i = soft[split.n_phases.argmin()]
                raise ConvergenceError(
                    f"Could not complete the diagram of {' + '.join(family.model.names)}: the flash of "
                    f"z1 = {z[0, i]:.6g} at T = {T[i]:.6g} K, P = {p[i] * R * T[i]:.6g} Pa failed."
                )
        k = int(np.where(stiffness < 0, np.inf, stiffness).argmin())
        # Beside a known region the fluid is soft anyway.
        d_level, d_ratio = level_axis[1] - level_axis[0], ratio_axis[1] - ratio_axis[0]
        if stiffness[k] > 0.3 or _covered(spans, level[k] + d_level * np.array([-1, 1]), ratio[[k, k]]).any():
            return None
        levels = np.clip(level[k] + [-d_level, d_level], *(np.log(limits) + [margin, -margin]))
        ratios = ratio[k] + np.array([-d_ratio, d_ratio])
    return None


def _span(family: Family, members: Array) -> Array:
    """Rows: ln of the free condition, and the lower and higher ln(x2/x1)."""
    level = np.log(family.conditions(members)[1 if family.T else 0])
    return np.vstack([level, np.sort(members[2:4], axis=0)])


def _covered(spans: list[Array], level: Array, ratio: Array) -> Array:
    covered = np.zeros(len(level), dtype=bool)
    for levels, low, high in spans:
        t = (level[:, None] - levels[:-1]) / np.diff(levels)
        inside = (low[:-1] + t * np.diff(low) <= ratio[:, None]) & (
            ratio[:, None] <= high[:-1] + t * np.diff(high)
        )
        covered |= (inside & (t >= 0) & (t <= 1)).any(axis=1)
    return covered
