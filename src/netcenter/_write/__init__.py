"""Results as words, JSON, tables and map layers."""
