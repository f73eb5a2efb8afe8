"""Checks a plan by plain methods. Nothing here imports a solver, or the code that prices plans."""
