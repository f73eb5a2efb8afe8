"""Problems, solutions, and the solvers. They see no labels or files, and print nothing."""
