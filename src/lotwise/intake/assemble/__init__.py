"""Several tables made into one: keys, joins, units, overrides and defaults."""
