"""The cupy backend: each program becomes CUDA C, launched through `cupy.RawKernel`."""

from .backend import GpuBackend, GpuUnavailable, device_count

__all__ = ["GpuBackend", "GpuUnavailable", "device_count"]
