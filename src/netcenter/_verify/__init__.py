"""Checks a plan by simple methods. It imports no solver, and no code that evaluates plans."""
