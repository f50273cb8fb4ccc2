"""Critical points on request: of a pure fluid, of a binary at given T or P, and of a given mixture."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from thermo_core.constants import Array
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.equilibrium.diagrams import PRESSURE_CAP_DEFAULT, isobar, isotherm
from thermo_core.equilibrium.envelope import traced_envelope
from thermo_core.equilibrium.inputs import NO_SOLUTION, NOT_CONVERGED, one_of, read_states, require_model
from thermo_core.equilibrium.results import CriticalPoint
from thermo_core.errors import ConvergenceError, InputError
from thermo_core.models.base import Composition, Model
from thermo_core.units import Values

_POINTS = 41


def critical_point(
    model: Model,
    T: Values | None = None,
    P: Values | None = None,
    *,
    z: Composition | None = None,
    z1: ArrayLike | None = None,
    errors: str = "raise",
) -> CriticalPoint:
    """The critical point of a pure fluid, of a binary at `T` or `P`, or of the mixture `z`.

    Where a binary has several, this is the one at the lowest pressure or the highest temperature;
    `pxy` and `txy` list them all.

    Args:
        model: Any model.
        T: For a binary, the temperature in K, or with a unit, such as "60 °C".
        P: For a binary, the pressure in Pa, or with a unit, such as "80 bar".
        z: A mixture's mole fractions, on a last axis or by name.
        z1: For a binary, the first mole fraction alone, in place of `z`.
        errors: "nan" returns NaN for a state that fails, with the reason in `.status`.

    Returns:
        A `CriticalPoint` with `.T` (K), `.P` (Pa), the mole fractions `.x` and `.rho` (mol/m³).

    Raises:
        InputError: An argument is not valid, or more than one of `T`, `P` and `z` is given.
        NoSolutionError: The model has no critical point there.
        ConvergenceError: The solver failed.

    Example:
        >>> import thermo_core as tc
        >>> point = tc.critical_point(tc.PengRobinson("propane"))
        >>> print(f"{point.T:.0f} K, {point.P / 1e6:.2f} MPa")
        370 K, 4.25 MPa
    """
    require_model(model)
    if T is None and P is None:
        if len(model.components) > 1 and z is None and z1 is None:
            raise InputError("A mixture's critical point needs its composition z or, for a binary, T or P.")
        states = read_states(model, "z", z, z1, errors)
    elif z is None and z1 is None:
        require_model(model, 2, "A critical point at given T or P")
        states = read_states(model, "", [0.5, 0.5], None, errors, **one_of(T, P))
    else:
        raise InputError("Give a critical point's composition, T or P, and only one of them.")

    values = np.full((3 + len(model.components), states.count), np.nan)
    status = np.full(states.count, "ok", dtype=object)
    for i in range(states.count):
        try:
            point, diagram_status = _find(
                model, states.floored[:, i], {k: v[i] for k, v in states.given.items()}
            )
        except ConvergenceError as error:
            status[i] = NOT_CONVERGED + str(error).rstrip(".")
            continue
        if point is None:
            status[i] = (
                NO_SOLUTION + "its phases never merge" + f" ({diagram_status})" * (diagram_status != "ok")
            )
        else:
            values[:, i] = point.T, point.P, point.rho, *(point.x if states.given else states.z[:, i])
    states.report("critical point", status, np.isnan(values[0]), values[0], errors)
    return CriticalPoint(
        model.names, **states.fields(T=values[0], P=values[1], rho=values[2], x=values[3:], status=status)
    )


def _find(model: Model, z: Array, given: dict[str, float]) -> tuple[CriticalPoint | None, str]:
    if "T" in given:
        diagram = isotherm(model, given["T"], _POINTS, PRESSURE_CAP_DEFAULT)
    elif "P" in given:
        diagram = isobar(model, given["P"], _POINTS, None)
    elif z.max() < 1:
        envelope = traced_envelope(model, z, _POINTS, 1e5, PRESSURE_CAP_DEFAULT)
        return envelope.critical_point, envelope.status
    else:
        found, T, P, rho = (column[z.argmax(), 0] for column in pure_scales(model)[:4])
        return CriticalPoint(model.names, T, P, z, rho) if found else None, "ok"
    return next(iter(diagram.critical_points), None), diagram.status
