"""The recorded form of a kernel, which backends translate, and the recorder that makes it."""

from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Order = Literal["any", "upward", "downward"]


class KernelError(TypeError):
    """A kernel did something that the language cannot express."""


class Index(NamedTuple):
    """A position on one axis: the loop's own index, or a statement's result, plus an offset."""

    base: int | None = None
    offset: int = 0


class Statement(NamedTuple):
    """One operation. `inputs` are the numbers of earlier statements in the same pass."""

    operation: str
    inputs: tuple[int, ...] = ()
    target: int = -1  # the parameter, scratch column or reduction that it reads or writes
    at: tuple[Index, ...] = ()
    constant: float = 0.0


class Parameter(NamedTuple):
    kind: Literal["field", "layout", "line", "index", "scalar"]
    layout: int = -1  # of a field: the parameter that holds its strides
    axis: int = -1  # of a line
    max_step: int = 0  # of an index line that never falls; 0 if it may jump anywhere


class Pass(NamedTuple):
    """Statements run for every level of a column before the next pass starts."""

    order: Order
    statements: tuple[Statement, ...]


class Reduction(NamedTuple):
    name: str
    kind: Literal["sum", "max"]


@dataclass(frozen=True)
class Program:
    """Holds no sizes, addresses or scalar values, so one compilation serves every mesh."""

    name: str
    parameters: tuple[Parameter, ...]
    passes: tuple[Pass, ...]
    reductions: tuple[Reduction, ...]
    scratch_columns: int
    carries: int
    guard: int | None = None  # a plane; columns where it is not above 0 are skipped


class Recorder:
    """Collects statements in order, and reuses the result of any that repeats."""

    def __init__(self) -> None:
        self.arguments: list[Any] = []
        self.parameters: list[Parameter] = []
        self.passes: list[Pass] = []
        self.reductions: list[Reduction] = []
        self.scratch_columns = self.carries = 0
        self.statements: list[Statement] | None = None
        self._numbers: dict[Statement, int] = {}
        self._slots: dict[int, int] = {}

    def parameter(self, argument: object, description: Parameter) -> int:
        if id(argument) not in self._slots:
            self._slots[id(argument)] = len(self.arguments)
            self.arguments.append(argument)
            self.parameters.append(description)
        return self._slots[id(argument)]

    def begin_pass(self) -> None:
        if self.statements is not None:
            raise KernelError("passes over a column cannot be nested")
        self.statements = []
        self._numbers = {}

    def end_pass(self, order: Order) -> None:
        self.passes.append(Pass(order, tuple(self._open_pass())))
        self.statements = None

    def compute(self, statement: Statement) -> int:
        if statement not in self._numbers:
            self._numbers[statement] = len(self._open_pass())
            self._open_pass().append(statement)
        return self._numbers[statement]

    def write(self, statement: Statement) -> None:
        self._open_pass().append(statement)
        # Fields may be views of one another, so any store outdates every load.
        self._numbers = {s: n for s, n in self._numbers.items() if s.operation not in ("load", "recall")}

    def program(self, name: str) -> Program:
        if self.statements is not None:
            raise KernelError(f"{name} leaves a pass over a column early")
        return Program(
            name, tuple(self.parameters), tuple(self.passes), tuple(self.reductions), self.scratch_columns, self.carries
        )

    def _open_pass(self) -> list[Statement]:
        if self.statements is None:
            raise KernelError("a column kernel may compute only inside upward() or downward()")
        return self.statements


recording: ContextVar[Recorder] = ContextVar("recording")


def recorder() -> Recorder:
    try:
        return recording.get()
    except LookupError:
        raise KernelError("fields and scalars can be computed with only inside a kernel") from None
