"""From files and objects to a network. Each format gives tables, and one set of rules follows."""
