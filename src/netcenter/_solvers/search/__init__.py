"""Worst-case solvers for any network: branch and bound, or set cover, on a working set."""
