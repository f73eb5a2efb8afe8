"""Builds topology from map data: joins lines where they meet, and snaps points to them."""
