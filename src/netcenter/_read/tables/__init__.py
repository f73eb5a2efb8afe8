"""A table, and its cells and header as text, numbers and shapes."""
