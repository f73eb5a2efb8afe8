"""Coordinate systems, lines and distances on the ground, for reading, writing and drawing."""
