"""Everything the library raises or warns about."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class ThermoError(Exception):
    """Base of all the library's errors."""


class InputError(ThermoError, ValueError):
    """An argument or a file is not valid."""


class MissingParameterError(ThermoError):
    """A model has no parameters for a compound, a group or a pair of groups."""


class NoSolutionError(ThermoError):
    """The requested equilibrium does not exist in the model."""


class ConvergenceError(ThermoError):
    """A solver failed; the requested equilibrium may exist."""


class ExtrapolationWarning(UserWarning):
    """A model was used outside the stated range of its parameters, or with estimated ones."""


class DataWarning(UserWarning):
    """Measurements were read, but look wrong."""


@contextmanager
def noted(notes: list[str], prefix: str = "") -> Iterator[None]:
    """Gather warnings as sentences, which read better than Python's form with its file and line."""
    with warnings.catch_warnings(record=True) as caught:
        for category in (DataWarning, ExtrapolationWarning):
            warnings.simplefilter("always", category)
        yield
    notes.extend(dict.fromkeys(f"{prefix}{warning.message}" for warning in caught))
