"""One file for each format. Its `read` turns an input into a table."""
