"""Readers and writers. Every format becomes tables, and `build` applies one set of rules."""
