"""The numba backend: vector code along x, threads across y."""

from .backend import CpuBackend

__all__ = ["CpuBackend"]
