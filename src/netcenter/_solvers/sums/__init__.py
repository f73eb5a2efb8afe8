"""Objectives that add over the clients: the total distance, and the demand that is missed.

Both are one problem. Each of m new facilities fails with probability q, and a client pays its k-th
least cost if the first k - 1 have failed and the k-th has not. docs/sums.md has the reduction.
"""
