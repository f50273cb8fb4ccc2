"""Perturbed-anisotropic-chain theory (PACT): a reconstruction.

Park, Kim and Choi (1991) name the theory's parts but print no working equations. This form joins
Carnahan-Starling repulsion, the Lennard-Jones attraction of Cotterman, Schwarz and Prausnitz (1986) and
the multipoles of Gubbins and Twu (1978). The mixing rules, and the sharing of multipole energy over c,
are our assumptions.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from thermo_core.constants import Array
from thermo_core.models.base import Component, Kij, Model
from thermo_core.models.pact.multipoles import Multipoles
from thermo_core.models.pact.parameters import pact_parameters

CLOSE_PACKING = np.pi * np.sqrt(2) / 6
POWERS = np.arange(1, 5)
# The first and second perturbation terms, as coefficients of p, p², p³ and p⁴.
ATTRACTION = np.array([[-8.5959, -4.5424, -2.1268, 10.285], [-1.9075, 9.9724, -22.216, 15.904]])
_ATTRACTION_AND_SLOPE = np.concatenate([ATTRACTION, ATTRACTION * POWERS])


class PACT(Model):
    """The reconstructed PACT equation of state.

    Args:
        components: Names, CAS numbers or `Compound`s; one alone needs no list.
        kij: One number for a binary, a symmetric matrix, or a table labelled with the names.
        parameters: "fitted" (to pure saturation curves) or "published" (the paper's Table 1, with our
            CO2). A compound from `fit_pact` brings its own.

    Returns:
        A model to pass to any solver, such as `bubble_point` or `flash`. Its parameters are in
        `.T_star` (K), `.v_star` (m³/mol) and `.c`.

    Raises:
        InputError: A component is unknown, or an argument is not valid.
        MissingParameterError: The set lacks a component; `fit_pact` makes its parameters.

    Example:
        >>> import thermo_core as tc
        >>> print(f"{tc.saturation(tc.PACT('anisole'), P=101325).T:.0f} K")
        427 K
    """

    def __init__(
        self, components: Component | Sequence[Component], kij: Kij = 0.0, parameters: str = "fitted"
    ) -> None:
        super().__init__(components, kij)
        self.parameters = parameters
        self.pure = tuple(pact_parameters(component, parameters) for component in self.components)
        self.T_star, self.v_star, self.c = np.array([(p.T_star, p.v_star, p.c) for p in self.pure]).T
        self._multipoles = Multipoles(self.pure) if any(p.dipole or p.quadrupole for p in self.pure) else None

    @property
    def label(self) -> str:
        estimated = " to estimated curves" if self.parameters == "fitted" else ", with estimates"
        return f"PACT reconstruction ({self.parameters}{estimated * any(p.estimated for p in self.pure)})"

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        x = np.asarray(x)
        p = rho * (x * self._core_volumes(T)).sum(axis=-1)
        eta = CLOSE_PACKING * p
        energy = (x @ self.c) * eta * (4 - 3 * eta) / (1 - eta) ** 2
        for order, (weights, series) in enumerate(zip(self._weights(), ATTRACTION, strict=True), start=1):
            w = (x @ weights * x).sum(axis=-1) / (x @ self.v_star) / T**order
            energy = energy + w * p * np.polyval(series[::-1], p)
        if self._multipoles:
            T, rho, *fractions = (a.ravel() for a in np.broadcast_arrays(T, rho, *np.moveaxis(x, -1, 0)))
            energy = energy + self._multipoles.helmholtz(T, rho, np.array(fractions)).reshape(energy.shape)
        return energy

    def max_density(self, T: Array) -> Array:
        return 1 / self._core_volumes(T)

    def extrapolation(self, T_min: float, T_max: float) -> str | None:
        outside = [
            f"{name} ({p.T_min or 0:g} K " + (f"to {p.T_max:g} K)" if p.T_max else "and above)")
            for name, p in zip(self.names, self.pure, strict=True)
            if T_min < (p.T_min or 0) or T_max > (p.T_max or np.inf)
        ]
        return f"PACT is used outside the fitted range of {' and '.join(outside)}." if outside else None

    def coefficients(self, T: Array) -> Array:
        return np.concatenate([T[None], np.moveaxis(self._core_volumes(T), -1, 0)])

    def gradient(self, coefficients: Array, rho: Array) -> tuple[Array, Array]:
        # One array of all inputs, flat and of one type, makes every step below a single NumPy call.
        n = len(rho)
        shape = np.broadcast(coefficients[0], rho[0]).shape
        state = np.empty((2 * n + 1, *shape), np.result_type(coefficients, rho))
        state[:n], state[n:] = rho, coefficients
        state = state.reshape(2 * n + 1, -1)
        rho, T, cores = state[:n], state[n], state[n + 1 :]

        p = (rho * cores).sum(axis=0)
        eta = CLOSE_PACKING * p
        chains, void = self.c @ rho, 1 / (1 - eta)
        repulsion = eta * (4 - 3 * eta) * void * void
        by_p = chains * CLOSE_PACKING * (4 - 2 * eta) * void * void * void

        volume = self.v_star @ rho
        scale = np.array([T, T * T]) * volume
        square = p * p
        series_over_p, slopes = (
            _ATTRACTION_AND_SLOPE @ np.array([np.ones_like(p), p, square, square * p])
        ).reshape(2, 2, -1) / scale
        fields = self._weights() @ rho
        w = (fields * rho).sum(axis=1)
        attraction = p * (w * series_over_p).sum(axis=0)
        by_p += (w * slopes).sum(axis=0)

        energy = chains * repulsion + attraction
        mu = self.c[:, None] * repulsion + cores * by_p - self.v_star[:, None] * (attraction / volume)
        mu += 2 * p * (fields * series_over_p[:, None]).sum(axis=0)
        if self._multipoles:
            polar_energy, polar_mu = self._multipoles.gradient(T, rho)
            energy, mu = energy + polar_energy, mu + polar_mu
        return energy.reshape(shape), mu.reshape(n, *shape)

    def _core_volumes(self, T: Array) -> Array:
        """v* d³ on a last axis, where d is the Barker-Henderson diameter."""
        t = np.asarray(T)[..., None] / self.T_star
        return self.v_star * ((1 + 0.2977 * t) / (1 + (0.33163 + 0.0010477 * t) * t)) ** 3

    def _weights(self) -> Array:
        """c_i v*_j [T*_i (1 - k_ij)]^n for n = 1 and 2, made symmetric."""
        depth = self.T_star[:, None] * (1 - self.kij)
        first = self.c[:, None] * self.v_star * depth
        weights = np.array([first, first * depth])
        return (weights + weights.transpose(0, 2, 1)) / 2
