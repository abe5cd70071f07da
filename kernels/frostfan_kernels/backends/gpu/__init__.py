"""The cupy backend: each program becomes CUDA C, launched through `cupy.RawKernel`."""

from .backend import GpuBackend, GpuUnavailable

__all__ = ["GpuBackend", "GpuUnavailable"]
