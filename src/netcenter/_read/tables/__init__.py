"""The rules for a table: its header, its columns and its cells."""
