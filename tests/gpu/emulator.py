"""A strict stand-in for cupy, which runs the generated CUDA text on the host through g++.

It refuses what cupy refuses, and also what cupy lets through to corrupt a launch.
"""

import ctypes
import re
import weakref
from collections import Counter
from types import ModuleType, SimpleNamespace
from typing import NamedTuple

import numpy as np

from gpu.host_build import host_function

DEVICES = 2
MEMORY = 2**33
_SCALARS = {"int": np.int32, "long long": np.int64, "float": np.float32, "double": np.float64}

counts = Counter()
"""launches and host_calls; and to_host and to_device, each also with _bytes."""
largest_transfer = Counter()
sources = {}
"""The name of each kernel compiled so far, by its text."""
_unread_uploads = []
_pinned = []
contexts = set()
"""The devices on which this process has a context."""


class Stream:
    """Only the default stream may run work, since nothing orders another against it. Others may capture."""

    current = capturing = None

    def __init__(self, null=False, non_blocking=False):
        self._is_default = null

    def __enter__(self):
        self._outer, Stream.current = Stream.current, None if self._is_default else self
        return self

    def __exit__(self, *_):
        Stream.current = self._outer

    def begin_capture(self):
        if self._is_default:
            raise RuntimeError("cannot capture on the default (legacy) stream")
        if Stream.capturing:
            raise RuntimeError("cudaErrorIllegalState: a capture is under way")
        Stream.capturing, self.nodes, self.is_valid = self, [], True

    def end_capture(self):
        if Stream.capturing is not self:
            raise RuntimeError("cudaErrorIllegalState: this stream is not capturing")
        Stream.capturing = None
        if not self.is_valid:
            raise RuntimeError("cudaErrorStreamCaptureInvalidated")
        return Graph(self.nodes)


def _require_default_stream(what):
    if Stream.capturing:
        Stream.capturing.is_valid = False
        raise RuntimeError(f"cudaErrorStreamCaptureUnsupported: {what} during a capture")
    if Stream.current:
        raise RuntimeError(f"{what} on a second stream would race with the first")
    contexts.add(Device.current)


class Graph:
    """Its kernels' arguments are as they were in the capture, and it keeps no memory alive."""

    def __init__(self, nodes):
        self._nodes = nodes

    def launch(self):
        _require_default_stream("a graph's launch")
        counts["host_calls"] += 1
        for run, memories in self._nodes:
            if any(memory() is None for memory in memories):
                raise RuntimeError("cudaErrorIllegalAddress: the graph points to memory that was freed")
            run()


class _Pool:
    """Freed blocks stay in it, and the device counts them as used."""

    used = cached = 0

    def allocate(self, length, dtype):
        _require_default_stream("zeroing")
        memory = np.zeros(length, dtype)
        self.used, self.cached = self.used + memory.nbytes, max(self.cached - memory.nbytes, 0)
        weakref.finalize(memory, self._take_back, memory.nbytes)
        return ndarray(memory)

    def _take_back(self, size):
        self.used, self.cached = self.used - size, self.cached + size

    def free_all_blocks(self):
        self.cached = 0


_pool = _Pool()


def _count_transfer(direction, size):
    _require_default_stream("a transfer")
    counts["host_calls"] += 1
    counts[direction] += 1
    counts[f"{direction}_bytes"] += size
    largest_transfer[direction] = max(largest_transfer[direction], size)


def _synchronize():
    for buffer, as_set in _unread_uploads:
        assert buffer.tobytes() == as_set, "a pinned buffer was refilled while set() could still be reading it"
    _unread_uploads.clear()


class _Pointer(NamedTuple):
    ptr: int

    def copy_from_device(self, source, size):
        _require_default_stream("a copy")
        ctypes.memmove(self.ptr, source.ptr, size)


class ndarray:
    __array_ufunc__ = None

    def __init__(self, memory):
        self._memory = memory
        self.shape, self.dtype = memory.shape, memory.dtype
        self.owner = weakref.ref(memory if memory.base is None else memory.base)
        self.data = _Pointer(memory.ctypes.data)

    def __array__(self, *args, **kwargs):
        raise TypeError("Implicit conversion to a NumPy array is not allowed. Use .get()")

    def __getitem__(self, key):
        if not isinstance(key, slice) or key.step is not None or (key.start or 0) < 0:
            raise TypeError("only forward slices reach a kernel as the memory that they name")
        return ndarray(self._memory[key])

    @property
    def __cuda_array_interface__(self):
        return {"shape": self.shape, "typestr": self.dtype.str, "data": (self.data.ptr, False), "version": 3}

    def _require_match(self, host):
        if not isinstance(host, np.ndarray) or host.dtype != self.dtype:
            raise TypeError("a transfer takes a numpy array of the same type")
        if host.shape != self.shape:
            raise ValueError("a transfer takes an array of the same shape")

    def get(self, out=None):
        out = np.empty_like(self._memory) if out is None else out
        self._require_match(out)
        _synchronize()
        _count_transfer("to_host", out.nbytes)
        out[...] = self._memory
        return out

    def set(self, host):
        self._require_match(host)
        _count_transfer("to_device", host.nbytes)
        self._memory[...] = host
        if any(host is buffer for buffer in _pinned):
            _unread_uploads.append((host, host.tobytes()))


class Device:
    current = 0

    def __init__(self, number):
        if not 0 <= number < DEVICES:
            raise RuntimeError("cudaErrorInvalidDevice")
        self.id, self.pci_bus_id = number, f"0000:{number:02}:00.0"

    def use(self):
        Device.current = self.id
        contexts.add(self.id)

    @property
    def mem_info(self):
        return MEMORY - _pool.used - _pool.cached, MEMORY

    def synchronize(self):
        _require_default_stream("synchronising")
        _synchronize()


class RawKernel:
    def __init__(self, code, name, options=()):
        if not isinstance(options, tuple):
            raise TypeError("options must be a tuple")
        signature = re.search(rf'extern "C" __global__ void __launch_bounds__\((\d+), 1\) {name}\((.*?)\) {{', code)
        real = re.search(r"typedef (\w+) real;", code)
        self.code, self.name, self.most_threads = code, name, int(signature[1])
        self.types = [
            re.sub(r"\breal\b", real[1] if real else "", re.sub(r"const | __restrict__| \w+$", "", parameter))
            for parameter in signature[2].split(", ")
        ]

    def compile(self):
        sources[self.code] = self.name

    def __call__(self, grid, block, args):
        if not all(isinstance(given, tuple) for given in (grid, block, args)):
            raise TypeError("grid, block and args must be tuples")
        grid, block = ((*shape, 1, 1)[:3] for shape in (grid, block))
        if min(grid + block) < 1 or max(grid[1:]) > 65535 or block[2] > 64 or np.prod(block) > self.most_threads:
            raise ValueError(f"{self.name} cannot launch {grid} blocks of {block} threads")
        if len(args) != len(self.types):
            raise TypeError(f"{self.name} takes {len(self.types)} arguments, not {len(args)}")
        words = np.zeros(len(args), np.int64)
        for n, (argument, c_type) in enumerate(zip(args, self.types, strict=True)):
            wanted = _SCALARS[c_type.removesuffix("*")]
            if c_type.endswith("*") and isinstance(argument, ndarray) and argument.dtype == wanted:
                words[n] = argument.data.ptr
            elif not c_type.endswith("*") and type(argument) is wanted:
                words[n : n + 1].view(wanted)[0] = argument
            else:
                raise TypeError(f"argument {n} of {self.name} is {c_type}, but got {argument!r}")

        def run():
            counts["launches"] += 1
            launch = host_function(self.code, self.name, tuple(self.types))
            launch(words.ctypes.data, (ctypes.c_uint * 6)(*grid, *block), counts["launches"])

        if Stream.capturing and Stream.current is Stream.capturing:
            Stream.capturing.nodes.append((run, [each.owner for each in args if isinstance(each, ndarray)]))
            return
        _require_default_stream("a launch")
        counts["host_calls"] += 1
        run()


def _empty_pinned(shape, dtype):
    _pinned.append(np.full(shape, np.nan, dtype))
    return _pinned[-1]


def modules():
    """What to put in sys.modules."""
    cupy, cupyx = ModuleType("cupy"), ModuleType("cupyx")
    runtime = SimpleNamespace(
        getDeviceCount=lambda: DEVICES, getDeviceProperties=lambda number: {"name": f"emulator {number}".encode()}
    )
    cupy.ndarray, cupy.RawKernel = ndarray, RawKernel
    cupy.cuda = SimpleNamespace(Device=Device, Stream=Stream, runtime=runtime)
    cupy.zeros, cupy.get_default_memory_pool = _pool.allocate, lambda: _pool
    cupyx.empty_pinned = _empty_pinned
    return {"cupy": cupy, "cupyx": cupyx}
