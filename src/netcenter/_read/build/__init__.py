"""From tables whose columns have their roles to a network, its demand and its sites."""
