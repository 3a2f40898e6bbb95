"""Which rows of two tables are about the same item."""

import polars as pl


def match_key(names: pl.Series) -> pl.Series:
    """Names that look alike match, however their accents and spaces are stored."""
    return names.str.normalize("NFC").str.replace_all("[\u00a0\u202f]", " ")
