"""Blocks of the mesh, their halos, and sums over all of them. The only code that knows MPI."""
