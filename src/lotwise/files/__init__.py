"""Formats: `read` turns bytes into a `grid` of typed `cells`, and `write` a frame into bytes."""
