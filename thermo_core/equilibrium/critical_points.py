"""Critical points on request: of a pure fluid, of a binary at given T or P, and of a given mixture."""

import numpy as np
from numpy.typing import ArrayLike

from thermo_core.constants import Array
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.equilibrium.diagrams import PRESSURE_CAP_DEFAULT, isobar, isotherm
from thermo_core.equilibrium.envelope import traced_envelope
from thermo_core.equilibrium.inputs import NO_SOLUTION, NOT_CONVERGED, one_of, read_states, require_model
from thermo_core.equilibrium.results import CriticalPoint
from thermo_core.errors import ConvergenceError, InputError
from thermo_core.models.base import Model

_POINTS = 41


def critical_point(
    model: Model,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    *,
    z: ArrayLike | None = None,
    z1: ArrayLike | None = None,
    errors: str = "raise",
) -> CriticalPoint:
    """The critical point of a pure fluid, of a binary at `T` (K) or `P` (Pa), or of the mixture `z`.

    Where a binary has several, this is the one at the lowest pressure or the highest temperature;
    `pxy` and `txy` list them all.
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
        model.names, *map(states.shaped, (values[0], values[1], values[3:], values[2], status))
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
