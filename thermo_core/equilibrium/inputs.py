"""Checking and broadcasting what users pass to the solvers, and reporting states that have no answer."""

import inspect
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thermo_core.constants import Array
from thermo_core.equilibrium._points.fluid import TRACE
from thermo_core.equilibrium._points.pure_scales import pure_scales
from thermo_core.errors import ConvergenceError, ExtrapolationWarning, InputError, NoSolutionError
from thermo_core.models.base import Composition, Model
from thermo_core.units import Values

NO_SOLUTION, NOT_CONVERGED = "no solution: ", "not converged: "
UNITS = {"T": "K", "P": "Pa", "rho": "mol/m³"}
_CHUNK = 2048  # states solved together: bounds the memory, and keeps the arrays in cache


@dataclass(frozen=True)
class States:
    """A call's broadcast arguments, flattened: compositions (n, states) and conditions by name."""

    model: Model
    shape: tuple[int, ...]
    symbol: str
    z: Array
    given: dict[str, Array]

    @property
    def count(self) -> int:
        return self.z.shape[1]

    @property
    def floored(self) -> Array:
        return np.maximum(self.z, TRACE)

    def chunks(self) -> Iterator[Array]:
        return (np.arange(start, min(start + _CHUNK, self.count)) for start in range(0, self.count, _CHUNK))

    def shaped(self, values: Array) -> Any:
        """Solver layout to the user's: the states' shape first; a plain scalar for a single value."""
        result = values.T.reshape(self.shape + values.shape[-2::-1])
        return result.item() if result.ndim == 0 else result

    def fields(self, **values: Array) -> dict[str, Any]:
        """A result's fields, each in the user's layout."""
        return {name: self.shaped(value) for name, value in values.items()}

    def describe(self, i: int) -> str:
        parts = [f"{name} = {values[i]:.8g} {UNITS[name]}" for name, values in self.given.items()]
        if len(self.z) > 1 and self.symbol:
            parts.insert(0, f"{self.symbol} = [{', '.join(f'{value:.6g}' for value in self.z[:, i])}]")
        return (
            f"{' + '.join(self.model.names)} ({self.model.label})" + " at " * bool(parts) + ", ".join(parts)
        )

    def report(self, what: str, status: Array, failed: Array, T: Array, errors: str) -> None:
        """Raise for the first failed state, unless `errors` is "nan"; warn once about extrapolation."""
        given_T = self.given.get("T")
        if errors == "raise" and failed.any():
            i = int(failed.argmax())
            kind, reason = status[i].split(": ", 1)
            exists = kind + ": " == NOT_CONVERGED
            message = f"{'Could not find the' if exists else 'No'} {what} of {self.describe(i)}: {reason}."
            if self.count > 1:
                message += f' {failed.sum()} of {self.count} states failed; errors="nan" returns the others.'
            if given_T is not None:
                message = " ".join([message, *_celsius_hint(self.model, given_T[i])])
            raise (ConvergenceError if exists else NoSolutionError)(message)
        warn_if_extrapolated(self.model, T if given_T is None else given_T, given_T is not None)


def read_states(
    model: Model,
    symbol: str = "x",
    whole: Composition | None = None,
    first: ArrayLike | None = None,
    errors: str = "raise",
    **conditions: Values | None,
) -> States:
    require_model(model)
    if errors not in ("raise", "nan"):
        raise InputError(f'errors must be "raise" or "nan", not {errors!r}.')
    z = _composition(model, symbol, whole, first)
    given = {name: positive(name, value) for name, value in conditions.items()}
    try:
        shape = np.broadcast_shapes(z.shape[:-1], *(value.shape for value in given.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in given.items())
        raise InputError(f"The shapes do not broadcast: {z.shape[:-1]} compositions, {shapes}.") from None
    z = np.broadcast_to(z, (*shape, z.shape[-1])).reshape(-1, z.shape[-1]).T.copy()
    return States(model, shape, symbol, z, {k: np.broadcast_to(v, shape).flatten() for k, v in given.items()})


def require_model(model: Model, components: int | None = None, purpose: str = "") -> None:
    if not isinstance(model, Model):
        raise InputError(f"Expected a model, such as tc.LatticeHole(['hexane']), not {model!r}.")
    if components is not None and len(model.components) != components:
        needed = "one component" if components == 1 else f"{components} components"
        raise InputError(f"{purpose} needs a model of {needed}, not {' + '.join(model.names)}.")


def one_of(T: Values | None, P: Values | None) -> dict[str, Any]:
    if (T is None) == (P is None):
        raise InputError("Give either T (K) or P (Pa), and not both.")
    return {"T": T} if P is None else {"P": P}


def positive(name: str, value: Values | None) -> Array:
    array = _numbers(name, value)
    if not (array > 0).all():
        hint = " Temperatures are in kelvin: add 273.15 to °C." if name.startswith("T") else ""
        raise InputError(f"{name} must be positive, not {array.min():g}.{hint}")
    return array


def single(name: str, value: Values | None) -> float:
    array = positive(name, value)
    if array.ndim:
        raise InputError(f"{name} must be a single number here, not an array of shape {array.shape}.")
    return float(array)


def point_count(points: int) -> int:
    if not isinstance(points, int | np.integer) or points < 5:
        raise InputError(f"points must be a whole number of at least 5, not {points!r}.")
    return int(points)


def warn_if_extrapolated(model: Model, T: Array, typed_by_user: bool) -> None:
    T = T[np.isfinite(T)]
    if not T.size:
        return
    notes = _celsius_hint(model, T.min()) if typed_by_user else []
    if outside := model.extrapolation(float(T.min()), float(T.max())):
        notes.insert(0, outside)
    if notes:
        warnings.warn(" ".join(notes), ExtrapolationWarning, stacklevel=_user_level())


def _user_level() -> int:
    """The `stacklevel` of the first caller outside this package."""
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("thermo_core."):
        level, frame = level + 1, frame.f_back
    return level


def _celsius_hint(model: Model, T: float) -> list[str]:
    # Few substances are still liquid at a third of their critical temperature.
    if T < 200 and pure_scales(model).end_T.min() / 3 > T:
        return [
            f"T = {T:g} K is far below any boiling point here: if you meant {T:g} °C, pass {T + 273.15:g} K."
        ]
    return []


def _numbers(name: str, value: Any) -> Array:
    if value is None:
        raise InputError(f"{name} is missing.")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "USbc":
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r}.") from None
    if not np.isfinite(array).all():
        where = f" at position {np.argwhere(~np.isfinite(array))[0].tolist()}" if array.ndim else ""
        raise InputError(f"{name} is {'NaN' if np.isnan(array).any() else 'infinite'}{where}.")
    return array


def _composition(model: Model, symbol: str, whole: Composition | None, first: ArrayLike | None) -> Array:
    n = len(model.components)
    if whole is not None and first is not None:
        raise InputError(f"Give either {symbol} or {symbol}1, and not both.")
    if first is not None:
        require_model(model, 2, f"{symbol}1")
        z1 = _numbers(f"{symbol}1", first)
        outside = z1[(z1 < 0) | (z1 > 1)]
        if outside.size:
            raise InputError(f"{symbol}1 is a mole fraction and must be from 0 to 1, not {outside[0]:g}.")
        return np.stack([z1, 1 - z1], axis=-1)
    if whole is None and n == 1:
        return np.ones(1)
    z = _numbers(symbol, whole)
    if z.shape[-1:] != (n,):
        hint = f" For first mole fractions alone, use {symbol}1=." if n == 2 else ""
        raise InputError(
            f"{symbol} needs {n} mole fractions on its last axis, but has shape {z.shape}.{hint}"
        )
    if (z < 0).any():
        raise InputError(f"Mole fractions cannot be negative, but {symbol} holds {z.min():g}.")
    total = z.sum(axis=-1, keepdims=True)
    wrong = total[np.abs(total - 1) > 1e-6]
    if wrong.size:
        raise InputError(f"Mole fractions must sum to 1, but {symbol} sums to {wrong[0]:.8g}.")
    return z / total
