"""Solvers for any network: a working set of demand, branch and bound, and set cover."""
