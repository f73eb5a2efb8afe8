"""Interprets each table once. `interpretation.py` has the record that later steps read."""
