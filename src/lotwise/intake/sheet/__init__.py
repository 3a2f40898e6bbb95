"""From a grid of cells to a table: its layout is mended, and its columns are read."""
