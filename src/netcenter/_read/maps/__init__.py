"""Joins lines where they meet, and puts points on them."""
