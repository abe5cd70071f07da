"""The cupy backend: each program becomes CUDA C, launched through `cupy.RawKernel`."""

from .backend import GpuBackend, GpuUnavailable, device_count, first_device_name

__all__ = ["GpuBackend", "GpuUnavailable", "device_count", "first_device_name"]
