"""Solvers for trees. They see arrays and integers, and work on floats or Fractions alike.

"The paper" is Hung-Lung Wang, "An optimal algorithm for the weighted backup 2-center problem on a
tree" (arXiv:1409.0098). docs/algorithm.md has the notation. Read its algorithm in this order:

1. `backup`: Backup2Center, which calls the other steps.
2. `centers`: the center and the 2-center, with radii R1 and R2. The radii come from `working_set`
   or `pruning`, which end in `few`. The sites come from `greedy_cover`, and `reshape` re-roots
   the tree.
3. `spine`: the path between the sites of the 2-center, and each vertex's cost lines along it.
4. `lines`: the convex objective ψ that these lines define, and its tangents (Evaluate).
5. `prune_search`: PruneAndSearch, which minimises ψ in linear time.

`envelope` is the earlier O(n log n) alternative to step 5, on which `envelope_tradeoff` and
`profile` build.
`p_center` solves the p-center and covering problems without failures.
"""
