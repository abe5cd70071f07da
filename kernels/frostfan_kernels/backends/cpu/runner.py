"""Run a table of launches in one native call, sharing the rows of large ones between threads."""

import platform
from functools import partial
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ..base import Array
from .compiler import cached_if_possible

FUNCTION, BLOCK, FIRST_ROW, STOP_ROW, ROW_TOTALS, THREADS, TURN = range(7)
"""The table's columns. Threads take TURN rows each, in turn."""
_FLUSH_DENORMALS = 0x8040
_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")


def _control_word(builder: Any, instruction: str, word: Any) -> None:
    signature = ir.FunctionType(ir.VoidType(), [word.type])
    builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.x86.sse.{instruction}"), [word])


def _call(context: Any, function: Any, block: Any, first: Any, stop: Any, row_totals: Any, scratch: Any) -> Any:
    """Call a kernel by address, with denormals flushed to zero: they are slow, and GPUs flush them."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kernel = ir.FunctionType(ir.VoidType(), [ir.IntType(64)] * 5)
        saved, flushing = (cgutils.alloca_once(builder, ir.IntType(32)) for _ in range(2))
        if _IS_X86:
            _control_word(builder, "stmxcsr", saved)
            builder.store(builder.or_(builder.load(saved), ir.IntType(32)(_FLUSH_DENORMALS)), flushing)
            _control_word(builder, "ldmxcsr", flushing)
        builder.call(builder.inttoptr(arguments[0], kernel.as_pointer()), arguments[1:])
        if _IS_X86:
            _control_word(builder, "ldmxcsr", saved)
        return context.get_dummy_value()

    return numba.void(*[numba.int64] * 6), emit


call_kernel: Any = intrinsic(_call)


def _run_serial(table: Array, scratch: Array) -> None:
    for row in table:
        call_kernel(row[FUNCTION], row[BLOCK], row[FIRST_ROW], row[STOP_ROW], row[ROW_TOTALS], scratch[0])


def _run_threaded(table: Array, scratch: Array) -> None:
    for n in range(len(table)):
        function = table[n, FUNCTION]
        block = table[n, BLOCK]
        row_totals = table[n, ROW_TOTALS]
        first = table[n, FIRST_ROW]
        stop = table[n, STOP_ROW]
        threads = table[n, THREADS]
        turn = table[n, TURN]
        if threads == 1:
            call_kernel(function, block, first, stop, row_totals, scratch[0])
        else:
            for thread in numba.prange(threads):
                for start in range(first + numba.int64(thread) * turn, stop, threads * turn):
                    call_kernel(function, block, start, min(start + turn, stop), row_totals, scratch[thread])


run_serial = cached_if_possible(partial(numba.njit, nogil=True), _run_serial)
run_threaded = cached_if_possible(partial(numba.njit, nogil=True, parallel=True), _run_threaded)
