"""Checks a question, runs the solver, and evaluates the sites that it finds."""
