"""Solvers for trees. They see arrays and integers, and work on floats or Fractions alike."""
