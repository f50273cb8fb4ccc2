"""Checks of a tabulated correlation against the handbooks and the compound's other correlations.

The tables hold misprinted coefficients, curves filed under the wrong compound, and curves of the solid.
Each check gives its objection in words, or None.

Fits to a reference equation of state are trusted. Any other correlation is set aside if it

- covers a single temperature, or does not rise with temperature;
- ends below the melting point, and so describes the solid;
- misses by over 20% in pressure a boiling point that two tables agree on, and meets no other table's;
- differs by over 20% from two independent correlations that pass these checks, and agrees with none;
- gives a liquid density over 4% from most other sources, among them the CRC Handbook at 20 °C.

A curve that stops short of the boiling point is extended as a straight line in ln P against 1/T, with a
tolerance that grows with the distance. The boiling point is not held against a compound that sublimes, nor
where Joback's estimate shows it to come from a vacuum distillation.

A curve that reaches the critical pressure over 5% below a measured critical temperature was drawn to an
older estimate of that point. It is kept only up to 80% of the temperature at which it ends.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from thermo_core.compounds import handbook
from thermo_core.compounds.curve import PureCurve

ATMOSPHERE = 101325.0
# Tolerances on the logarithm of a ratio. A pressure 20% off is a boiling point about 7 K off.
PRESSURE_TOLERANCE, DENSITY_TOLERANCE = math.log(1.2), 0.04
# A straight line in ln P against 1/T may miss by this share of the way that it is extended.
EXTRAPOLATION_TOLERANCE = 0.3
LOWEST_COMPARED = 1e3  # Pa; sound correlations part ways below it
REDUCED_PRESSURE_GAP = 25.0  # K, the least by which a vacuum distillation lowers a boiling point
EARLY_END, NEAR_CRITICAL_PRESSURE, KEPT_SHARE = 0.95, 0.8, 0.8  # T/Tc, P/Pc and T/T_max
REFERENCE_EQUATIONS = {"IAPWS_PSAT", "HEOS_FIT"}
# These two mostly fit the same measurements, so they have one vote between them.
COMPILATIONS = {"LANDOLT", "ANTOINE_WEBBOOK"}
# These hold only with the critical constants that they were fitted with, so they have no vote.
CORRESPONDING_STATES_FITS = {"MMSNM0FIT", "HTCOSTALDFIT", "RACKETTFIT"}
# Curves that pass every check here, but that several papers in the ThermoML archive all miss by over 20%.
CONTRADICTED = {"127-19-5": COMPILATIONS}  # N,N-dimethylacetamide, 70% high


def pressure_objection(cas: str, curve: PureCurve, others: Sequence[PureCurve]) -> str | None:
    """Why `curve` is not the vapour pressure of the compound's liquid."""
    if curve.method in REFERENCE_EQUATIONS:
        return None
    if curve.method in CONTRADICTED.get(cas, ()):
        return "disagrees with the ThermoML archive's measurements"
    if objection := _own_fault(cas, curve):
        return objection
    witnesses = [other for other in others if not _own_fault(cas, other)]
    gaps = [(other.method, _gap(curve, other, LOWEST_COMPARED)) for other in witnesses]
    against = {method for method, gap in gaps if gap > PRESSURE_TOLERANCE}
    votes = len(against - COMPILATIONS) + bool(against & COMPILATIONS)
    if votes >= 2 and not any(gap <= PRESSURE_TOLERANCE for _, gap in gaps):
        return f"disagrees with {' and '.join(sorted(against))}"
    return None


def highest_sound_temperature(cas: str, curve: PureCurve) -> float:
    """How far a vapour pressure holds, in K: to its end, unless that is a false critical point."""
    Tc, Pc = handbook.tabulated(cas, "Tc"), handbook.tabulated(cas, "Pc")
    if not (Tc and Pc and Tc.method in handbook.MEASURED_CRITICAL and curve.T_max < EARLY_END * Tc.value):
        return curve.T_max
    is_critical = _ln(curve, curve.T_max) > math.log(NEAR_CRITICAL_PRESSURE * Pc.value)
    return KEPT_SHARE * curve.T_max if is_critical else curve.T_max


def density_objection(curve: PureCurve, others: Sequence[PureCurve], at_room: float | None) -> str | None:
    """Why `curve` is not the liquid's density, which the handbook puts at `at_room` (mol/m³)."""
    if curve.method in REFERENCE_EQUATIONS:
        return None
    witnesses = [other for other in others if other.method not in CORRESPONDING_STATES_FITS]
    gaps = {other.method: _gap(curve, other) for other in witnesses}
    if at_room:
        gaps["the CRC Handbook"] = abs(_ln(curve, handbook.ROOM_TEMPERATURE) - math.log(at_room))
    against = [name for name, gap in gaps.items() if gap > DENSITY_TOLERANCE]
    own_vote = curve.method not in CORRESPONDING_STATES_FITS
    if len(against) > own_vote + sum(gap <= DENSITY_TOLERANCE for gap in gaps.values()):
        return f"disagrees with {' and '.join(against)}"
    return None


def missed_boiling_point(cas: str, curve: PureCurve) -> float | None:
    """The boiling point (K) that the tables agree on, if the curve meets none of theirs."""
    Tb = handbook.attested(cas, "Tb")
    if Tb is None or handbook.sublimes(cas) or any(_boils_at(curve, T) for T in handbook.measured(cas, "Tb")):
        return None
    # Tables copy from each other temperatures of vacuum distillations, which Joback's estimate exposes.
    joback = handbook.sources(cas, "Tb").get("JOBACK")
    if joback and joback.value > Tb + REDUCED_PRESSURE_GAP:
        midway = (Tb + joback.value) / 2
        if _extended(curve, midway)[0] < 0 < _extended(curve, 2 * joback.value - midway)[0] + 1:
            return None
    return Tb


def _own_fault(cas: str, curve: PureCurve) -> str | None:
    if curve.T_max - curve.T_min < 1:
        return "covers a single temperature"
    ln_P = [_ln(curve, T) for T in np.linspace(curve.T_min, curve.T_max, 5).tolist()]
    if not all(low < high for low, high in pairwise(ln_P)):
        return "does not rise with temperature"
    Tm = handbook.attested(cas, "Tm")
    if Tm and curve.T_max < Tm - handbook.SAME_TEMPERATURE and not handbook.sublimes(cas):
        return f"ends below the melting point, {Tm:.0f} K"
    if Tb := missed_boiling_point(cas, curve):
        return f"misses the boiling point, {Tb:.1f} K"
    return None


def _boils_at(curve: PureCurve, T: float) -> bool:
    miss, extended_by = _extended(curve, T)
    return abs(miss) <= PRESSURE_TOLERANCE + EXTRAPOLATION_TOLERANCE * extended_by


def _extended(curve: PureCurve, T: float) -> tuple[float, float]:
    """ln(P/atm) at T, on a straight line in 1/T beyond the curve's ends, and the part that the line adds."""
    end = min(max(T, curve.T_min), curve.T_max)
    inner = end + (0.5 if end == curve.T_min else -0.5)
    slope = (_ln(curve, end) - _ln(curve, inner)) / (1 / end - 1 / inner) if end != T else 0.0
    added = slope * (1 / T - 1 / end)
    return _ln(curve, end) + added - math.log(ATMOSPHERE), abs(added)


def _gap(curve: PureCurve, other: PureCurve, floor: float = 0.0) -> float:
    """The median of |ln ratio| where both curves hold and are above `floor`; NaN if that is nowhere."""
    low, high = max(curve.T_min, other.T_min), min(curve.T_max, other.T_max)
    pairs = [(_ln(curve, T), _ln(other, T)) for T in np.linspace(low, high, 7)[1:-1].tolist()]
    gaps = sorted(abs(a - b) for a, b in pairs if math.exp(max(a, b)) > floor and not math.isnan(a - b))
    return gaps[len(gaps) // 2] if gaps else math.nan


def _ln(curve: PureCurve, T: float) -> float:
    """The logarithm of the curve's value; NaN outside its range, and where it has no positive one."""
    try:
        return math.log(curve.function(T)) if curve.T_min <= T <= curve.T_max else math.nan
    except (ArithmeticError, TypeError, ValueError):
        return math.nan
