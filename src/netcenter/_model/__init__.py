"""Plain records of a network and of a plan."""
