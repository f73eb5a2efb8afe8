"""Readers of file formats, one module each. A module's `read` turns an input into a table."""
