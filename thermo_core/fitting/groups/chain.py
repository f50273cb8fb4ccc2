"""From the fit's parameter vector to the coefficients of molecules and of their contacts, and back."""

from typing import Any

import numpy as np
from scipy import sparse

from thermo_core.constants import Array
from thermo_core.fitting.groups.prior import Prior
from thermo_core.models.lattice.molecules import LN_AREAS, SURFACE, WIDTH, Molecules

OWN = SURFACE.stop  # coefficients of one molecule


class Chain:
    """The coefficients are each molecule's own, then three for each contact: like ones, then `binaries`."""

    def __init__(self, prior: Prior, molecules: Molecules, binaries: Array) -> None:
        self._prior, self._molecules, self._count = prior, molecules, len(molecules.counts)
        self._contacts = np.hstack([np.tile(np.arange(self._count), (2, 1)), binaries.T])
        halves: Any = sparse.eye_array(self._contacts.shape[1], format="csr") / 2
        self._mean_of_likes = sparse.kron(
            halves[self._contacts[0]] + halves[self._contacts[1]], np.eye(3), "csr"
        )
        # A molecule's own coefficients are linear in its groups' values.
        units = np.eye(len(prior.groups) * WIDTH).reshape(-1, len(prior.groups), WIDTH)
        base = molecules.series(0 * units[0])
        self._own = sparse.csr_array(np.stack([(molecules.series(unit) - base).ravel() for unit in units])).T

    def positions(self, members: Array) -> Array:
        """Where the coefficients of pure molecules, or of all the binaries, are: [system, coefficient]."""
        count, contacts = len(members), members
        if members.shape[1] == 2:
            contacts = np.column_stack([members[:, 0], self._count + np.arange(count), members[:, 1]])
        own = members[..., None] * OWN + np.arange(OWN)
        shared = self._count * OWN + contacts[..., None] * 3 + np.arange(3)
        return np.hstack([own.reshape(count, -1), shared.reshape(count, -1)])

    def unpack(self, vector: Array) -> tuple[Array, Array]:
        """The groups' values, and the main groups' two symmetric tables: contact and internal energies."""
        values, pairs = np.split(vector, [WIDTH * len(self._prior.groups)])
        size, (first, second) = len(self._molecules.mains), np.array(self._prior.pairs).T
        tables = np.zeros((2, size, size, 3))
        tables[:, first, second] = tables[:, second, first] = pairs.reshape(2, -1, 3)
        return values.reshape(-1, WIDTH), tables

    def coefficients(self, vector: Array) -> Array:
        values, tables = self.unpack(vector)
        left, right = (self._molecules.area_shares(values) @ self._molecules.membership)[self._contacts]
        contact, internal = np.einsum("ck,ekmt,cm->ect", left, tables, right, optimize=True).reshape(2, -1)
        return np.r_[self._molecules.series(values).ravel(), contact + self._mean_of_likes @ internal]

    def slopes(self, vector: Array) -> sparse.csr_array:
        """The derivatives of `coefficients` by the free parameters."""
        values, tables = self.unpack(vector)
        shares, membership = self._molecules.area_shares(values)[self._contacts], self._molecules.membership
        left, right = mains = shares @ membership
        first, second = np.array(self._prior.pairs).T
        pairs = left[:, first] * right[:, second] + left[:, second] * right[:, first]
        by_pair = sparse.kron(pairs, np.eye(3), "csr")
        felt = shares[:, :, None] * np.einsum(
            "pk,ekmt,scm->esctp", membership, tables, mains[::-1], optimize=True
        )
        by_area = (felt - shares[:, :, None] * felt.sum(axis=-1, keepdims=True)).sum(axis=1)
        contact, internal = by_area.reshape(2, -1, len(membership))
        areas = np.arange(values.size).reshape(values.shape)[:, LN_AREAS].ravel()
        placed = sparse.eye_array(values.size, format="csr")[areas]
        by_value = sparse.csr_array(contact + self._mean_of_likes @ internal) @ placed
        blocks: Any = [[self._own, None, None], [by_value, by_pair, self._mean_of_likes @ by_pair]]
        return sparse.block_array(blocks, format="csr")[:, self._prior.free]
