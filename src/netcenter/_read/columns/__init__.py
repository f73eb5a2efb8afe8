"""What a column can be, and how its cells are understood: kinds, units, speeds, directions."""
