"""Set-cover solvers, for facilities that never fail or of which any k may be lost."""
