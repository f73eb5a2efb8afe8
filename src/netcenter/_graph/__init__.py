"""Any connected network, and solvers for cycles and restricted sites. Arrays and integers only."""
