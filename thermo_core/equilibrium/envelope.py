"""A mixture's envelope in the pressure-temperature plane."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from thermo_core.constants import Array
from thermo_core.equilibrium._curves.continuation import CRITICAL, LOST, Curve, follow, tangent_at
from thermo_core.equilibrium._curves.family import Family
from thermo_core.equilibrium._curves.regions import PRESSURE_CAP
from thermo_core.equilibrium._points.boundary import find_boundary
from thermo_core.equilibrium._points.coexistence import Feed, Outcome
from thermo_core.equilibrium._points.fluid import fractions
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.equilibrium.diagram_results import Envelope
from thermo_core.equilibrium.diagrams import PRESSURE_CAP_DEFAULT
from thermo_core.equilibrium.inputs import point_count, read_states, single, warn_if_extrapolated
from thermo_core.equilibrium.results import CriticalPoint
from thermo_core.errors import ConvergenceError, InputError
from thermo_core.models.base import Composition, Model
from thermo_core.units import Value


class _Side(NamedTuple):
    """A traced branch. `rows` are T, P, whether the liquid splits, x and y; NaN where nothing is stable."""

    rows: Array
    all_stable: bool
    end: str
    peaks: Array
    curve: Curve


def envelope(
    model: Model,
    z: Composition | None = None,
    *,
    z1: float | None = None,
    points: int = 101,
    P_min: Value = 1e5,
    P_max: Value = PRESSURE_CAP_DEFAULT,
) -> Envelope:
    """The dew and bubble curves of one feed in the pressure-temperature plane.

    Args:
        model: Any model.
        z: The feed's mole fractions, as a list or by name.
        z1: For a binary, the first mole fraction alone, in place of `z`.
        points: The most points on each curve.
        P_min: Where the curves start, in Pa or with a unit, such as "1 bar".
        P_max: Where an open curve is cut off, likewise.

    Returns:
        An `Envelope` with `.T` (K), `.P` (Pa), `.x`, `.y` and `.branch` for each point, and with
        `.critical_point`, `.cricondenbar` (Pa), `.cricondentherm` (K), `.status` and `.plot()`.

    Raises:
        InputError: An argument is not valid.
        ConvergenceError: A curve could not be traced.

    Example:
        >>> import thermo_core as tc
        >>> curves = tc.envelope(tc.PengRobinson(["methane", "propane"]), [0.7, 0.3])
        >>> print(f"two phases up to {curves.cricondentherm:.0f} K")
        two phases up to 302 K
    """
    states = read_states(model, "z", z, z1)
    P_min, P_max = single("P_min", P_min), single("P_max", P_max)
    if states.shape:
        raise InputError(f"An envelope belongs to one composition, not an array of {states.count}.")
    if P_min >= min(P_max, lowest := pure_scales(model).P.min()):
        raise InputError(
            f"P_min must be below P_max and every component's critical pressure ({lowest:.6g} Pa)."
        )
    result = traced_envelope(model, states.floored[:, 0], point_count(points), P_min, P_max)
    warn_if_extrapolated(model, result.T, typed_by_user=False)
    return result


@np.errstate(all="ignore")
def traced_envelope(model: Model, z: Array, points: int, P_min: float, P_max: float) -> Envelope:
    family, n = Family(model, z=z), len(z)
    coldest = 0.25 * pure_scales(model).end_T.min()

    def ending(u: Array, _: Array) -> str | None:
        (T,), (P,) = family.conditions(u[:, None])
        return PRESSURE_CAP if P > P_max else LOST if P < P_min / 2 or T < coldest else None

    sides: dict[bool, list[_Side]] = {False: [], True: []}
    for bubble in sides:
        if start := _low_start(family, z, bubble, P_min):
            sides[bubble].append(_side(follow(family, *start, ending), bubble, points, mend=True))
    arrived = {bubble: side.curve for bubble in sides for side in sides[bubble] if side.end == CRITICAL}
    critical, top = None, np.empty((3 + 2 * n, 0))
    for bubble, curve in list(arrived.items())[:1]:
        member = np.asarray(curve.critical)[:, None]
        (T,), (P,) = family.conditions(member)
        critical = CriticalPoint(model.names, T, P, z, family.phases(member)[1][:, 0].sum())
        top = np.concatenate([[T, P, 0], z, z])[:, None]
        if len(arrived) == 1:
            # A third phase cuts the other branch off from low pressure, so go on from this one.
            beyond = family.correct(2 * member - curve.nodes[:, -1:], curve.tangents[:, -1:]).unknowns[:, 0]
            side = _side(
                follow(family, beyond, curve.tangents[:, -1], ending), not bubble, points, mend=False
            )
            gap = np.full((len(top), 1), np.nan)
            sides[not bubble].append(side._replace(rows=np.hstack([gap, side.rows[:, ::-1]])))

    dew, bubbles = (np.hstack([top[:, :0], *(side.rows for side in sides[key])]) for key in (False, True))
    rows = np.hstack([dew, top, bubbles[:, ::-1]])
    branch = np.repeat(
        np.array(["dew", "critical", "bubble"], dtype=object), [dew.shape[1], top.shape[1], bubbles.shape[1]]
    )
    shown = (rows[1] >= P_min * (1 - 1e-9)) & (rows[1] <= P_max)
    piece = np.unique(np.cumsum(~shown)[shown], return_inverse=True)[1]
    rows = rows[:, shown]
    rows[3:][np.tile(z < 1e-50, 2)] = 0
    traced = sides[False] + sides[True]
    is_open = any(side.end == PRESSURE_CAP for side in traced)
    splits = len(traced) != 2 or not all(side.all_stable for side in traced)
    if not (critical or is_open or splits):
        raise ConvergenceError(f"Could not close the envelope of {' + '.join(model.names)} ({model.label}).")
    hottest, highest = np.nanmax([*(side.peaks for side in traced), rows[:2].max(axis=1)], axis=0)
    notes = {"liquid splits": splits, f"open at the pressure cap of {P_max / 1e6:g} MPa": is_open}
    return Envelope(
        model.names,
        *(rows[0], rows[1], np.where(z < 1e-50, 0, z), rows[3 : 3 + n].T, rows[3 + n :].T),
        branch=branch[shown],
        piece=piece,
        liquid_splits=rows[2] > 0,
        critical_point=critical,
        cricondenbar=np.nan if is_open else highest,
        cricondentherm=hottest,
        label=model.label,
        status="; ".join(note for note, applies in notes.items() if applies) or "ok",
    )


def _low_start(family: Family, z: Array, bubble: bool, P: float) -> tuple[Array, Array] | None:
    """The bubble or dew point at `P`, stable or not, and the tangent towards a denser vapour."""
    start = find_boundary(Feed(family.model, z[:, None], np.array([P]), True), bubble, metastable=True)
    if start.outcome[0] in (Outcome.OK, Outcome.METASTABLE):
        u = family.vector(start.T, np.stack([start.parent, start.incipient], axis=1))[:, 0]
        tangent = tangent_at(family, u)
        return u, tangent * np.sign(tangent[int(bubble)])
    if start.outcome[0] == Outcome.FAILED or not bubble:
        raise ConvergenceError(
            f"Could not start the envelope of {' + '.join(family.model.names)} at {P:g} Pa."
        )
    return None


def _side(curve: Curve, bubble: bool, points: int, mend: bool) -> _Side:
    """With `mend`, an unstable point gives way to the stable boundary at its pressure."""
    family, model = curve.family, curve.family.model
    if curve.length < 1:
        raise ConvergenceError(f"Could not trace the envelope of {' + '.join(model.names)} ({model.label}).")
    positions = curve.spread(points, curve.length)
    members, sound, rival = curve.members(positions)
    T, P = family.conditions(members)
    stable = sound & rival.loses
    pair = fractions(family.phases(members)[1])
    liquid_first = slice(None, None, 1 if bubble else -1)
    rows = np.where(stable, np.vstack([T, P, np.zeros(points), *pair.swapaxes(0, 1)[liquid_first]]), np.nan)
    peaks = np.array([_peak(curve, positions, rows[k], k) for k in (0, 1)])

    beaten = np.flatnonzero(rival.wins & (P >= np.fmax.accumulate(P)))
    if mend and beaten.size:
        other = find_boundary(Feed(model, pair[:, 0, beaten], P[beaten], True), bubble)
        phases = [fractions(other.parent), fractions(other.incipient)][liquid_first]
        mended = np.vstack([other.T, other.P, other.outcome == Outcome.LIQUID_SPLITS, *phases])
        # A boundary far from the traced one belongs to another branch.
        near = (other.outcome <= Outcome.LIQUID_SPLITS) & (np.abs(other.T / T[beaten] - 1) < 0.1)
        rows[:, beaten] = np.where(near, mended, np.nan)
    return _Side(rows, bool(stable.all()), curve.end if stable[-1] else LOST, peaks, curve)


def _peak(curve: Curve, positions: Array, values: Array, which: int) -> float:
    """The greatest T (`which` = 0) or P (1), refined between the samples."""
    if np.isnan(values).all():
        return np.nan
    k = int(np.nanargmax(values))
    if not 0 < k < len(values) - 1 or np.isnan(values[k - 1 : k + 2]).any():
        return float(values[k])
    root = curve.family.correct(*curve.interpolate(np.linspace(positions[k - 1], positions[k + 1], 41)))
    return float(
        curve.family.conditions(root.unknowns[:, np.isfinite(root.error)])[which].max(initial=values[k])
    )
