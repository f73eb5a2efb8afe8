"""What a column can be, and how its cells are understood: types, units, speeds, directions."""
