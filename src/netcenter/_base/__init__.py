"""What every other part uses: errors, numbers, kernels, threads and progress."""
