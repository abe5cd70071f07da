"""The kernel language.

A kernel is a Python function that runs once, on symbolic values, to record a `Program`. Helper
functions, Python loops and `if` on Python values all vanish in the recording, so operators
compose at no cost. A backend turns the program into vector code or CUDA C.
"""

from .arrays import AXES, PADDING, Box, Field, IndexLine, Layout, Line, Sampled, Scalar, X, Y, Z
from .cells import Cell, Column, Scratch
from .kernel import KERNELS, Call, per_cell, per_column
from .program import KernelError, Program
from .values import Number, Value, clamp, exp, log, maximum, minimum, sqrt, total, where

__all__ = [
    "AXES",
    "KERNELS",
    "PADDING",
    "Box",
    "Call",
    "Cell",
    "Column",
    "Field",
    "IndexLine",
    "KernelError",
    "Layout",
    "Line",
    "Number",
    "Program",
    "Sampled",
    "Scalar",
    "Scratch",
    "Value",
    "X",
    "Y",
    "Z",
    "clamp",
    "exp",
    "log",
    "maximum",
    "minimum",
    "per_cell",
    "per_column",
    "sqrt",
    "total",
    "where",
]
