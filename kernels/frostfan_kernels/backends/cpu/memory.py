"""Host memory laid out for kernels that stream through a dozen fields at once."""

import contextlib
import mmap

import numpy as np
from numpy.typing import DTypeLike

from ..base import Array

_PAGE, _HUGE_PAGE, _CHUNK = 4096, 2**21, 2**25
_CACHE_LINE = 64
_SLACK = 256  # bytes; vector loads may run this far past an array's end
_STAGGER = 11 * _CACHE_LINE


class Arena:
    """Hands out zeroed arrays from huge pages, each at its own offset within a page.

    Fields that all start a page would compete for the same few sets of the first-level cache.
    """

    def __init__(self) -> None:
        self._free = np.zeros(0, np.uint8)
        self._large_arrays = 0

    def zeros(self, length: int, dtype: DTypeLike) -> Array:
        size = length * np.dtype(dtype).itemsize
        if len(self._free) < size + _PAGE + _SLACK:
            self._free = _map(max(size + _PAGE + _SLACK, _CHUNK))
        start = -self._free.ctypes.data % _CACHE_LINE
        if size > 4 * _PAGE:
            self._large_arrays += 1
            start = (self._large_arrays * _STAGGER - self._free.ctypes.data) % _PAGE
        array, self._free = self._free[start : start + size], self._free[start + size + _SLACK :]
        return array.view(dtype)


def _map(size: int) -> Array:
    if not hasattr(mmap, "MADV_HUGEPAGE"):
        return np.zeros(size, np.uint8)
    try:
        pages = mmap.mmap(-1, size + _HUGE_PAGE, flags=mmap.MAP_PRIVATE)
    except OSError as error:
        raise MemoryError(str(error)) from None
    with contextlib.suppress(OSError):  # the system may have no huge pages
        pages.madvise(mmap.MADV_HUGEPAGE)
    memory = np.frombuffer(pages, np.uint8)
    return memory[-memory.ctypes.data % _HUGE_PAGE :][:size]
