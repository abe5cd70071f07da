"""The decorators that make a function a kernel."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from .arrays import Field
from .cells import Cell, Column, one_pass
from .program import Parameter, Program, Recorder, recording

P = ParamSpec("P")

KERNELS: set[str] = set()
"""The name of every kernel defined so far, so that tests can tell when one is never run."""


@dataclass(frozen=True)
class Call:
    """A recorded kernel with an argument for each parameter, ready for `Backend.bind`."""

    program: Program
    arguments: tuple[Any, ...]

    def only_where(self, plane: Field) -> "Call":
        """The same kernel, leaving untouched the columns where the plane is not above 0."""
        count = len(self.arguments)
        added = (Parameter("layout"), Parameter("field", layout=count))
        program = replace(self.program, parameters=self.program.parameters + added, guard=count + 1)
        return Call(program, (*self.arguments, plane.layout, plane))


def per_cell(function: Callable[Concatenate[Cell, P], None]) -> Callable[P, Call]:
    """A kernel whose cells run in any order, so none may read what another writes."""

    @wraps(function)
    def over_column(_: Column, /, *args: P.args, **kwargs: P.kwargs) -> None:
        for cell in one_pass("any"):
            function(cell, *args, **kwargs)

    return per_column(over_column)


def per_column(function: Callable[Concatenate[Column, P], None]) -> Callable[P, Call]:
    """A kernel whose columns run in any order, each with its own passes over height."""
    KERNELS.add(function.__name__)

    @wraps(function)
    def record(*args: P.args, **kwargs: P.kwargs) -> Call:
        recorder = Recorder()
        token = recording.set(recorder)
        try:
            function(Column(), *args, **kwargs)
        finally:
            recording.reset(token)
        return Call(recorder.program(function.__name__), tuple(recorder.arguments))

    return record
