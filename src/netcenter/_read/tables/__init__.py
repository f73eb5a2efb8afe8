"""From cells to values: grids, numerals, units and filters."""
