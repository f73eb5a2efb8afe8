"""The rules for lines and points: joining, attaching and measuring."""
