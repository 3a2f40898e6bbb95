"""Every error that a user can cause."""

from collections.abc import Sequence


class LotwiseError(Exception):
    """The base of them all. Its text names the cause and the remedy."""


class InputError(LotwiseError, ValueError):
    """A call or a file could not be understood."""


class MissingError(InputError):
    """Columns that the items need are not there at all."""

    def __init__(self, message: str, columns: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.columns = columns


class RefusedError(LotwiseError, ValueError):
    """An item has a bad value, or no plan can be carried out for it."""


class OutputError(LotwiseError):
    """A result could not be written. What was at its path is untouched."""
