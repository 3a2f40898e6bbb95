"""Codes of items, orders and machines, in forms that can be compared."""

import polars as pl


def match_key(names: pl.Series) -> pl.Series:
    """Names in a form that is the same however their accents and spaces are stored."""
    return names.str.normalize("NFC").str.replace_all("[\u00a0\u202f]", " ")


def loose(codes: pl.Expr) -> pl.Expr:
    """Codes without leading zeros, padding, a spreadsheet's ".0", or Odoo's name after [CODE]."""
    bare = codes.str.replace(r"^\[(.+?)\] .*", "$1").str.replace_all(r"\s", "")
    return bare.str.replace(r"^(\d+)\.0$", "$1").str.replace(r"^0+(.)", "$1")


def folded(names: pl.Series) -> pl.Series:
    """Names in a loose form that also ignores case."""
    return match_key(names).to_frame("name").select(loose(pl.all()).str.to_lowercase()).to_series()
