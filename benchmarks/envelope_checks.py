"""Seeded random natural gases of 3 to 20 components: their envelopes and critical points."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import thermo_core as tc
from benchmarks.referee import gibbs_energy, lowest_tangent_distance, potentials, stable_root
from benchmarks.teqp_referee import coexistence_fault, critical_near, density, twin
from thermo_core.constants import Array

# Each component's usual amount beside 1 of ethane.
HYDROCARBONS = {
    **{"ethane": 1, "propane": 0.5, "isobutane": 0.1, "butane": 0.17, "isopentane": 0.06, "pentane": 0.06},
    **{"hexane": 0.04, "heptane": 0.025, "octane": 0.012, "nonane": 0.006, "decane": 0.003},
    **{"dodecane": 0.001, "cyclohexane": 0.01, "benzene": 0.006, "toluene": 0.004},
}
INORGANIC = {"nitrogen": 0.4, "CO2": 0.4, "hydrogen sulfide": 0.1, "argon": 0.005}
USUAL_KIJ = {"nitrogen": 0.08, "CO2": 0.12, "hydrogen sulfide": 0.06, "water": 0.5}


def random_gas(random: np.random.Generator) -> tuple[Any, Array]:
    """From lean pipeline gas to volatile oil. Half have helium, a third hydrogen and a tenth water."""
    n = int(random.integers(3, 21))
    chances = {"helium": (0.5, -5, -2), "hydrogen": (1 / 3, -5, -1), "water": (0.1, -5, -2)}
    traces = {
        name: 10 ** random.uniform(low, high)
        for name, (chance, low, high) in chances.items()
        if random.random() < chance
    }
    traces = dict(list(traces.items())[: n - 2])
    usual = HYDROCARBONS | INORGANIC
    weights = np.array(list(usual.values())) ** 0.4
    others = random.choice(
        list(usual), n - 1 - len(traces), replace=False, p=weights / weights.sum()
    ).tolist()
    amounts = np.array([usual[name] for name in others]) ** random.uniform(0.3, 1.2)
    amounts *= random.lognormal(0, 0.6, len(others))
    methane = random.uniform(0.75, 0.98) if random.random() < 0.7 else random.uniform(0.2, 0.75)
    names = np.array(["methane", *others, *traces])
    z = np.array([methane, *(1 - methane) * amounts / amounts.sum(), *traces.values()])
    kij = np.zeros((n, n))
    if random.random() < 0.5 or "water" in traces:
        own = np.array([USUAL_KIJ.get(name, 0) for name in names])
        kij = np.maximum.outer(own, own) * (1 - np.eye(n))
        kij[0, 1:] = kij[1:, 0] = np.where(own > 0, own, random.uniform(0, 0.04, n))[1:]
    order = random.permutation(n)
    return tc.PengRobinson(names[order].tolist(), kij=kij[order][:, order]), z[order] / z.sum()


def check_gas(seed: int) -> tuple[str, list[str]]:
    """What kind of answer the gas got, and what is wrong with it. Raises `ConvergenceError` if unsolved."""
    random = np.random.default_rng(seed)
    model, z = random_gas(random)
    eos = twin(model)
    point = tc.critical_point(model, z=z, errors="nan", metastable=True)
    envelope = tc.envelope(model, z)
    for status in (point.status, envelope.status):
        if "not converged" in status:
            raise tc.ConvergenceError(status)
    findings = [
        *critical_faults(model, eos, z, point, envelope),
        *row_faults(model, eos, envelope, random),
        *missed_boundaries(model, envelope, random),
    ]
    kinds = {"ok": "a stable critical point", "metastable": "a metastable critical point"}
    return kinds.get(point.status, "no critical point"), findings


def critical_faults(model: Any, eos: Any, z: Array, point: Any, envelope: Any) -> Iterator[str]:
    def is_stable(T: float, P: float, rho: float) -> bool:
        # Substitution crawls near a critical point, so the referee also weighs the phases of our flash.
        flash = tc.flash(model, z, T, P)
        phases = flash.compositions[: flash.n_phases]
        if point.status == "metastable":
            # One phase under the plane proves that verdict, and rounding here is about 1e-13.
            heights = (
                gibbs_energy(model, T, P, phases, 40) - phases @ potentials(model, T, z[None] * rho)[0][0]
            )
            if heights.min() < -1e-11:
                return False
        return lowest_tangent_distance(model, T, P, z, rho, phases) > -1e-9

    if not np.isnan(point.T):
        theirs = critical_near(eos, z, point.T, point.rho)
        # A dense fluid's pressure is a small difference of large terms, so it is judged on their scale.
        leeway = [0, 1e-6 * point.rho * tc.R * point.T, 0]
        if theirs is None or not np.allclose(theirs, (point.T, point.P, point.rho), rtol=1e-4, atol=leeway):
            yield f"our critical point is at {point.T} K and {point.P} Pa, and teqp's at {theirs}"
        if is_stable(point.T, point.P, point.rho) != (point.status == "ok"):
            yield f"the critical point at {point.T} K is wrongly called {point.status}"
    if point.status != "ok":
        for packing in (0.2, 0.3, 0.4, 0.55):
            for T in (z @ model.Tc) * np.array([0.8, 1.1, 1.4]):
                found = critical_near(eos, z, T, packing / (z @ (1 / model.max_density(T))))
                if (
                    found
                    and 0 < found[1] < 1e8
                    and found[0] > 100
                    and (np.isnan(point.T) or is_stable(*found))
                ):
                    yield f"teqp finds a critical point at {found}: {point.status}"
    traced = envelope.critical_point
    if traced and not abs(traced.T / point.T - 1) < 1e-5 or point.status == "ok" and not traced:
        yield f"the envelope's critical point is at {traced and traced.T} K, not {point.T} K"


def row_faults(model: Any, eos: Any, envelope: Any, random: np.random.Generator) -> Iterator[str]:
    rows = np.flatnonzero((envelope.branch != "critical") & ~envelope.liquid_splits)
    for k, i in enumerate(random.choice(rows, 4)):
        T, P, x = envelope.T[i], envelope.P[i], np.array([envelope.x[i], envelope.y[i]])
        rho = np.array(
            [density(eos, T, P, *pair) for pair in zip(x, stable_root(model, T, P, x, 20)[1], strict=True)]
        )
        wrong = coexistence_fault(eos, T, P, x * rho[:, None])
        if wrong or k < 2 and lowest_tangent_distance(model, T, P, x[1], rho[1]) < -1e-7:
            yield f"the row at {T} K and {P} Pa: {wrong or 'unstable'}"
    if envelope.liquid_splits.any():
        i = random.choice(np.flatnonzero(envelope.liquid_splits))
        around = tc.flash(model, envelope.z, envelope.T[i], envelope.P[i] * np.array([1 - 1e-6, 1 + 1e-6]))
        if sorted(around.n_phases) != [2, 3] and np.diff(envelope.liquid_splits[i - 1 : i + 2]).sum() == 0:
            yield f"the liquid is said to split at {envelope.T[i]} K, but the flashes give {around.phases}"


def missed_boundaries(model: Any, envelope: Any, random: np.random.Generator) -> Iterator[str]:
    """Wherever flashes along an isotherm gain or lose a vapour or their only liquid, a curve must cross."""
    P = np.geomspace(1.05e5, 4e7, 14)
    for T in [*random.uniform(envelope.T.min(), envelope.T.max(), 3), 1.002 * envelope.cricondentherm]:
        flashes = tc.flash(model, envelope.z, T, P)
        boiling = np.array([phases.startswith("VL") for phases in flashes.phases])
        alone = flashes.n_phases == 1
        left = np.flatnonzero((np.diff(envelope.T < T)) & (np.diff(envelope.piece) == 0))
        lows, highs = np.sort([envelope.P[left], envelope.P[left + 1]], axis=0)
        for k in np.flatnonzero(boiling[1:] & alone[:-1] | boiling[:-1] & alone[1:]):
            if not ((lows < 1.02 * P[k + 1]) & (highs > P[k] / 1.02)).any():
                yield f"at {T} K no curve lies between {flashes.phases[k : k + 2]} at {P[k : k + 2]} Pa"
    if np.isfinite(envelope.cricondenbar):
        summit = np.where(envelope.P <= envelope.cricondenbar, envelope.P, 0) * (
            envelope.T > 0.8 * (envelope.z @ model.Tc)
        )
        T = envelope.T[summit.argmax()] * np.linspace(0.995, 1.005, 7)
        if (tc.flash(model, envelope.z, T, envelope.cricondenbar * (1 + 1e-4)).n_phases > 1).any():
            yield f"there are two phases above the cricondenbar of {envelope.cricondenbar} Pa"
