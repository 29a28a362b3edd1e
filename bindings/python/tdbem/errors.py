"""What the package raises and warns with."""

import inspect
import warnings
from pathlib import Path


class Error(Exception):
    """A failure, with its cause and its place. `status` is the C library's tdbem_status."""

    status = 0


class ArgumentError(Error, TypeError, ValueError):
    """An argument of the wrong type, shape or value, or an object that has been closed."""

    status = 1


class Warning(UserWarning):
    """A doubt about a result, or a note on a repair."""


def warn(message: str) -> None:
    """Warns at the first caller outside the package."""
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Warning, stacklevel=level)
