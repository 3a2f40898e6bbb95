"""Every error that a user can cause."""


class LotwiseError(Exception):
    """The base of them all. Its text names the cause and the remedy."""


class InputError(LotwiseError, ValueError):
    """A call or a file could not be understood."""


class RefusedError(LotwiseError, ValueError):
    """An item has a bad value, or no plan can be carried out for it."""


class OutputError(LotwiseError):
    """A result could not be written. What was at its path is untouched."""
