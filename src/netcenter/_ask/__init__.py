"""Checks a question, runs the solver, and prices its sites."""
