"""The dipole and quadrupole energy of Gubbins and Twu (1978), shared over a chain's c segments.

The energy is the Padé approximant b2 / (1 - b3/b2) of sums over pairs and triplets of molecules. Each
sum holds a correlation J or K whose logarithm is linear in ln t, and a pair's or a triplet's ln t is the
mean of its members'. So J and K split into one factor a molecule, and all else in a sum is a constant
tensor over a power of T.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from numpy import pi, sqrt

from thermo_core.compounds import PactParameters
from thermo_core.constants import Array

PER_CUBIC_ANGSTROM = 0.602214076e-6  # molecules per Å³ at 1 mol/m³
DEBYE_SQUARED = 7242.97  # one debye squared over Boltzmann's constant, in K Å³
TINY = 1e-300  # makes the approximant 0, not 0/0, where no polar component is present

# ln|J or K| = (A ln t + B) s² + (C ln t + D) s + E ln t + F, from Gubbins and Twu (1978).
CORRELATIONS = np.array(
    [
        [-0.488498, 0.863195, 0.761344, -0.750086, -0.218562, -0.538463],  # J6
        [-0.611295, 1.103390, 0.921359, -0.838804, -0.197999, -0.940714],  # J8
        [-0.698790, 1.278054, 1.020604, -0.880027, -0.140749, -1.222733],  # J10
        [-0.735855, 1.351533, 1.058986, -0.894024, -0.104174, -1.338626],  # J11
        [-0.800934, 1.479538, 1.121453, -0.914864, -0.020150, -1.536070],  # J13
        [-0.856655, 1.587957, 1.169885, -0.928269, 0.074849, -1.698853],  # J15
        [-1.050534, 1.747476, 1.749366, -1.999227, -0.661046, -3.028720],  # K 222,333
        [-1.309550, 2.249120, 2.135877, -2.278530, -0.773166, -3.704690],  # K 233,344
        [-1.490116, 2.619997, 2.404319, -2.420706, -0.829466, -3.930928],  # K 334,445, which is negative
        [-1.616385, 2.881007, 2.577600, -2.484990, -0.828596, -4.175589],  # K 444,555
    ]
)
MEMBERS = np.array([2] * 6 + [3] * 4)
IN_B2 = np.arange(10) < 3


class Multipoles:
    """The term for one list of components. Arrays have the component first and the state last."""

    def __init__(self, parameters: Sequence[PactParameters]) -> None:
        self.polar = np.flatnonzero([bool(p.dipole or p.quadrupole) for p in parameters])
        polar = [parameters[i] for i in self.polar.tolist()]
        self.s_per_density = sqrt(2) * np.array([p.v_star for p in parameters])
        self.ln_T_star = np.log([p.T_star for p in polar])[:, None]

        # Most mixtures lack some of the ten sums altogether.
        pairs, triplets = _tensors(polar)
        used = np.concatenate([pairs.any(axis=(1, 2)), triplets.any(axis=(1, 2, 3))])
        self.pairs, self.triplets = pairs[used[:6]], triplets[used[6:]]
        self.members = MEMBERS[used, None]
        self.into_b = np.array([IN_B2[used], ~IN_B2[used]], dtype=float)
        # Rows that give, from (s², s, 1), a factor's slope and intercept in ln t, and their s derivatives.
        polynomials = (CORRELATIONS[used] / self.members).reshape(-1, 3, 2).transpose(2, 0, 1)
        self.polynomials = np.concatenate([polynomials, polynomials @ np.diag([2, 1], k=1)]).reshape(-1, 3)

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        """A/nRT."""
        factors, _ = self._factors(T, rho * (self.s_per_density @ x))
        weighted = factors * x[self.polar]
        sums = (self._partial_sums(weighted) * weighted).sum(axis=1) * rho ** (self.members - 1)
        second, third = self.into_b @ sums
        b2, b3 = second / T**2, third / T**3
        return b2 * (b2 / (b2 - b3 - TINY))

    def gradient(self, T: Array, rho: Array) -> tuple[Array, Array]:
        """A/VRT and its derivatives by the partial densities."""
        factors, slopes = self._factors(T, self.s_per_density @ rho)
        density = rho[self.polar]
        per_density = self._partial_sums(factors * density) * factors
        shares = per_density * density
        second, third = self.into_b @ shares.sum(axis=1)
        ratio = second / (second - third / T - TINY)
        by_b2 = ratio / (T * T)
        by_sum = (self.members * self.into_b.T) @ np.array([by_b2 * (2 - ratio), by_b2 * ratio / T])
        mu = self.s_per_density[:, None] * (by_sum * (shares * slopes).sum(axis=1)).sum(axis=0)
        mu[self.polar] += (by_sum[:, None] * per_density).sum(axis=0)
        return second * by_b2, mu

    def _factors(self, T: Array, s: Array) -> tuple[Array, Array]:
        """Each molecule's factor in each J and K, and the derivative of its logarithm by s."""
        ln_t = np.log(T) - self.ln_T_star
        powers = np.array([s * s, s, np.ones_like(s)])
        slope, intercept, d_slope, d_intercept = (self.polynomials @ powers).reshape(
            4, len(self.members), 1, len(s)
        )
        return np.exp(slope * ln_t + intercept), d_slope * ln_t + d_intercept

    def _partial_sums(self, weighted: Array) -> Array:
        """Each tensor summed against `weighted` over all its indices but one."""
        of_pairs, of_triplets = weighted[: len(self.pairs)], weighted[len(self.pairs) :, None]
        triplets = (self.triplets @ of_triplets * of_triplets).sum(axis=2)
        return np.concatenate([self.pairs @ of_pairs, triplets])


def _tensors(polar: Sequence[PactParameters]) -> tuple[Array, Array]:
    """The six sums over pairs and the four over triplets, symmetric, at T = 1 K and without J and K."""
    c = np.array([p.c for p in polar])
    m = DEBYE_SQUARED * np.array([p.dipole for p in polar]) ** 2
    u = DEBYE_SQUARED * np.array([p.quadrupole for p in polar]) ** 2
    sigma = np.cbrt(sqrt(2) * np.array([p.v_star for p in polar]) / PER_CUBIC_ANGSTROM)
    z = (sigma[:, None] + sigma) / 2

    i, j = np.indices(z.shape)
    second = -pi * PER_CUBIC_ANGSTROM / sqrt(c[i] * c[j])
    third = pi * PER_CUBIC_ANGSTROM * sqrt(u[i] * u[j]) / (c[i] * c[j])
    pairs = [
        second * 2 / 3 * m[i] * m[j] / z**3,
        second * 2 * m[i] * u[j] / z**5,
        second * 14 / 5 * u[i] * u[j] / z**7,
        third * 8 / 5 * m[i] * m[j] / z**8,
        third * 48 / 35 * m[i] * u[j] / z**10,
        third * 144 / 245 * u[i] * u[j] / z**12,
    ]

    i, j, k = np.indices((len(c),) * 3)
    z_ij, z_ik, z_jk = z[i, j], z[i, k], z[j, k]
    triplets = [
        32 / 135 * sqrt(14 * pi / 5) * m[i] * m[j] * m[k] / (z_ij * z_ik * z_jk),
        64 / 105 * sqrt(3 * pi) * m[i] * m[j] * u[k] / (z_ij * z_ik**2 * z_jk**2),
        32 / 15 * sqrt(22 * pi / 63) * m[i] * u[j] * u[k] / (z_ij**2 * z_ik**2 * z_jk**3),  # K's sign cancels
        32 / 2025 * sqrt(2002 * pi) * u[i] * u[j] * u[k] / (z_ij * z_ik * z_jk) ** 3,
    ]
    scale = pi**3 * PER_CUBIC_ANGSTROM**2 / (c[i] * c[j] * c[k]) ** (2 / 3)
    return _symmetric(np.array(pairs)), _symmetric(scale * np.array(triplets))


def _symmetric(tensors: Array) -> Array:
    return np.mean([tensors.transpose(0, *order) for order in permutations(range(1, tensors.ndim))], axis=0)
