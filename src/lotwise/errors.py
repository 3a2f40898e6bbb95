"""Every error that a user can cause."""

from collections.abc import Generator, Sequence
from contextlib import contextmanager
from typing import Any

from lotwise.notices import LIBRARY, Front, Notice, OptionNames, worded


class LotwiseError(Exception):
    """The base of every error that a user can cause. Its text names the cause and the remedy."""

    def __init__(self, *causes: Notice | str) -> None:
        self.notices = tuple(
            Notice("error", "{value}", value=cause) if isinstance(cause, str) else cause
            for cause in causes
        )
        super().__init__(self.worded(LIBRARY))

    def worded(self, front: Front) -> str:
        """The error's text, with options named as this front end names them."""
        return worded(self.notices, front)


class InputError(LotwiseError, ValueError):
    """A call or a file could not be understood."""

    def found_in(self, place: str) -> "InputError":
        """The same error, said to be found in this file or table."""
        return InputError(*(notice.found_in(place) for notice in self.notices))


def input_error(kind: str, text: str, remedy: str = "", /, **facts: Any) -> InputError:
    """An InputError with one notice, which is made of these arguments as a Notice is."""
    return InputError(Notice(kind, text, remedy, **facts))


def bad_option(name: str, value: object, remedy: str) -> InputError:
    """The error for an option's value. Each front calls the option by its own name for it."""
    text, option = "{option} is {value!r}:", OptionNames([name])
    return input_error("unreadable", text, remedy, column=name, value=value, option=option)


class MissingError(InputError):
    """An error for columns that the items need and no table has."""

    def __init__(self, *causes: Notice | str, columns: Sequence[str] = ()) -> None:
        super().__init__(*causes)
        self.columns = columns


class RefusedError(LotwiseError, ValueError):
    """An item has a bad value, or no plan can be carried out for it."""


class OutputError(LotwiseError):
    """A result could not be written. What was at its path is untouched."""


@contextmanager
def errors_in(place: str) -> Generator[None, None, None]:
    """A context that adds the name of this file or table to any InputError."""
    try:
        yield
    except InputError as error:
        raise error.found_in(place) from None
