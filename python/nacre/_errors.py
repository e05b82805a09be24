"""What Nacre raises, and what it warns of."""

import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class Error(Exception):
    """Anything that Nacre raises."""


class InputError(Error, ValueError):
    """Bad input, with the command line's message. `bodies` are the indices of those at fault."""

    def __init__(self, message: str, code: str = "invalid_input", bodies: Sequence[int] = ()):
        super().__init__(message)
        self.code = code
        self.bodies = tuple(bodies)


class InternalError(Error, RuntimeError):
    """A fault in Nacre. The interpreter and the solver can still be used."""


class NacreWarning(UserWarning):
    """What you should know about a result. Its `code` never changes, though its wording may."""

    def __init__(self, message: str, code: str | None = None, bodies: Sequence[int] = ()):
        super().__init__(message)
        self.code = code
        self.bodies = tuple(bodies)


def warn(details: Iterable[Mapping[str, Any]]) -> None:
    """Issues each warning as from the line that called into the package."""
    for detail in details:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(NacreWarning(**detail), stacklevel=level)
