"""How long work says how far it is."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, of how much


def silent(task: str, done: int, total: int) -> None:
    """Show no progress."""
