"""Compile programs with numba, and cache them on disk under a digest of all they depend on."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from ...language import Program
from . import elementary, vector_code

_SIGNATURE = numba.void(*[numba.int64] * 5)
loops: Any = None  # each compiled copy of `_entry` gets its own


def _entry(block: int, first_row: int, stop_row: int, row_totals: int, scratch: int) -> None:
    loops(block, first_row, stop_row, row_totals, scratch)


@cache
def _processor() -> str:
    """The target, the processor's name and its features."""
    return repr(cpu_target.target_context.codegen().magic_tuple())


def vector_bytes() -> int:
    return 64 if "+avx512f" in _processor() else 32


@cache
def _lowering_source() -> bytes:
    return b"".join(Path(str(module.__file__)).read_bytes() for module in (vector_code, elementary))


def cached_if_possible(decorator: Callable[..., Any], function: Callable[..., Any]) -> Any:
    try:
        return decorator(cache=True)(function)
    except RuntimeError:  # numba found no folder that it may write to
        return decorator(cache=False)(function)


def _entry_for(program: Program, itemsize: int, lanes: int) -> FunctionType:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector_code.VectorCode(builder, program, itemsize, lanes, arguments[0]).emit(*arguments[1:])
        return context.get_dummy_value()

    def typed_loops(context: Any, block: Any, first_row: Any, stop_row: Any, row_totals: Any, scratch: Any) -> Any:
        return _SIGNATURE, emit

    digest = hashlib.sha256(repr((program, itemsize, lanes, _processor())).encode() + _lowering_source()).hexdigest()[
        :20
    ]
    entry = FunctionType(_entry.__code__, {"__name__": __name__, "loops": intrinsic(typed_loops)})
    # numba names cache files after the function, and locks none: racing ranks must write the same bytes.
    entry.__name__ = entry.__qualname__ = f"{program.name}_{digest}"
    return entry


@cache
def compiled(program: Program, itemsize: int, lanes: int) -> Any:
    """A C function (argument block, first row, stop row, row totals, scratch), all as integers."""
    entry = _entry_for(program, itemsize, lanes)
    return cached_if_possible(lambda cache: numba.cfunc(_SIGNATURE, cache=cache), entry)


def assembly(program: Program, itemsize: int) -> str:
    """The machine code of a program, as text."""
    function = numba.njit(_SIGNATURE)(_entry_for(program, itemsize, vector_bytes() // itemsize))
    return str(function.inspect_asm(function.signatures[0]))
