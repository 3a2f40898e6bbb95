"""The limits on a file's size. They lie well above any real catalogue."""

from lotwise.errors import InputError

MOST_ROWS = 10_000_000
MOST_COLUMNS = 1000
MOST_BYTES = 2 * 1024**3
MOST_JSON_BYTES = 1024**3
MOST_UNPACKED_BYTES = 1024**3
MOST_WORKBOOK_CELLS = 30_000_000


def check_size(count: int, limit: int, what: str) -> None:
    """Raise an error that names the limit, if the count is beyond it."""
    if count > limit:
        raise InputError(
            f"This is too large: {count:,} {what}, and the limit is {limit:,}. "
            "Split it, or leave out what is not needed."
        )
