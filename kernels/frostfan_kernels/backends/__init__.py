"""Backends own memory and run recorded kernels on it."""

from .base import Array, Backend, Chain, Launch, Staging, Task, combine_totals

__all__ = ["Array", "Backend", "Chain", "Launch", "Staging", "Task", "combine_totals"]
