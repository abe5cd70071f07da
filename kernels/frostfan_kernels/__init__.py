"""Loops over arrays, written once for every backend. Knows nothing of cases, files or MPI."""
