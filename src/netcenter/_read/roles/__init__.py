"""Which column is what, and what was left over."""
