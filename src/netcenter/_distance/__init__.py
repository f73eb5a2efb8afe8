"""How far things are. Arrays and integers only."""
