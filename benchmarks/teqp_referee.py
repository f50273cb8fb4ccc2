"""Judges Peng-Robinson answers by teqp's derivatives, which share no code with ours."""

from typing import Any

import numpy as np
import teqp
from scipy.optimize import fsolve, newton

import thermo_core as tc
from thermo_core.constants import Array
from thermo_core.models.peng_robinson import OMEGA_A, OMEGA_B

# teqp has the unrounded constants.
EXACT_A, EXACT_B = 0.45723552892138218938, 0.077796073903888455972


def twin(model: Any) -> Any:
    """teqp's model, with critical constants shifted so that its a(T) and b are exactly ours."""
    kappa = 0.37464 + 1.54226 * model.omega - 0.26992 * model.omega**2
    ratio = np.sqrt(OMEGA_A / OMEGA_B * EXACT_B / EXACT_A)
    Tc = model.Tc * (ratio * (1 + kappa) / (1 + ratio * kappa)) ** 2
    Pc = model.Pc * Tc / model.Tc * EXACT_B / OMEGA_B
    constants = {
        "type": "PR",
        "Tcrit / K": Tc.tolist(),
        "pcrit / Pa": Pc.tolist(),
        "acentric": model.omega.tolist(),
        "kmat": model.kij.tolist(),
        "alpha": [{"type": "Mathias-Copeman", "c": [ratio * k, 0, 0]} for k in kappa],
    }
    return teqp.make_model({"kind": "cubic", "model": constants})


def pressure(eos: Any, T: float, rho: Array) -> float:
    return rho.sum() * tc.R * T + eos.get_pr(T, rho)


def density(eos: Any, T: float, P: float, x: Array, near: float) -> float:
    return newton(lambda rho: pressure(eos, T, rho * x) - P, near, tol=1e-12 * near, disp=False)


def coexistence_fault(eos: Any, T: float, P: float, phases: Array) -> str | None:
    """For rows of partial densities."""
    ln_f = [np.log(rho) + eos.build_Psir_gradient_autodiff(T, rho) / (tc.R * T) for rho in phases]
    if not np.ptp(ln_f, axis=0).max() < 1e-6:
        return "teqp finds unequal fugacities"
    if not all(abs(pressure(eos, T, rho) - P) < 1e-6 * rho.sum() * tc.R * T for rho in phases):
        return "teqp finds unequal pressures"
    return None


def critical_near(eos: Any, z: Array, T: float, rho: float) -> tuple[float, float, float] | None:
    """T, P and density where Heidemann and Khalil's conditions hold on teqp's Hessian, from a guess."""

    def hessian(T: float, rho: Array, scale: Array) -> Array:
        return (eos.build_Psir_Hessian_autodiff(T, rho) / (tc.R * T) + np.diag(1 / rho)) * np.outer(
            scale, scale
        )

    first = np.linalg.eigh(hessian(T, rho * z, np.sqrt(rho * z)))[1][:, 0]

    def conditions(u: Array) -> list[float]:
        T, rho = np.exp(u[0]), np.exp(u[1]) * z
        values, vectors = np.linalg.eigh(hessian(T, rho, np.sqrt(rho)))
        soft = vectors[:, 0] * np.sign(vectors[:, 0] @ first)
        step = 2e-5 * soft * np.sqrt(rho * rho.sum())
        ahead, behind = (soft @ hessian(T, rho + sign * step, np.sqrt(rho)) @ soft for sign in (1, -1))
        return [values[0], (ahead - behind) / 4e-5]

    try:
        u, info, *_ = fsolve(
            conditions, np.log([T, rho]), full_output=True, epsfcn=1e-12, factor=0.1, maxfev=60
        )
    except np.linalg.LinAlgError:
        return None
    if not np.abs(info["fvec"]).max() < 1e-7:
        return None
    T, rho = np.exp(u)
    return T, pressure(eos, T, rho * z), rho
