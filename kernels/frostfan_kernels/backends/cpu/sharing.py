"""Compute each face's flux once, and hand it on to the next cell.

A kernel finds the fluxes through both faces of its cell, so its neighbour finds one of them again. A core takes the
cells in order, and can keep the first result. It then starts one cell early, and stores nothing there.
"""

from dataclasses import replace
from functools import cache

from ...language import AXES, Program, X, Y, Z
from ...language.program import Index, Pass, Statement

_FREE = ("constant", "scalar", "line", "load")
_EFFECTS = ("store", "reduce")
_FEWEST_IN_A_VALUE = 3  # operations; fewer are cheaper than its trip through memory
_LEAST_SAVING = 0.2  # of a kernel's operations; less would not pay for the early start


@cache
def with_shared_faces(program: Program) -> Program:
    """With an `earlier` statement for each value that the cell before has computed; its target is the axis."""
    if program.guard is not None or [each.order for each in program.passes] != ["any"]:
        return program
    statements = program.passes[0].statements
    if any(statement.operation == "index" for statement in statements):
        return program
    shared = _in_order(_with_earlier(program, list(statements)))
    if _work(shared) >= (1 - _LEAST_SAVING) * _work(statements) or _reaches_farther(shared, statements):
        return program
    return replace(program, passes=(Pass("upward", shared),))


def _work(statements: tuple[Statement, ...]) -> int:
    return sum(statement.operation not in _FREE for statement in statements)


def _with_earlier(program: Program, statements: list[Statement]) -> list[Statement]:
    twins = {axis: _twins(program, statements, axis) for axis in AXES}
    needed = {number for number, statement in enumerate(statements) if statement.operation in _EFFECTS}
    # A value that is handed on must be right in the early cell, so it cannot itself come from the cell before that.
    handed_on: dict[int, set[int]] = {axis: set() for axis in AXES}
    for number in reversed(range(len(statements))):
        if number not in needed or statements[number].operation in _FREE:
            continue
        for axis in (Z, X, Y):
            twin = twins[axis].get(number, number)
            if twin == number or number in handed_on[axis] or (twin > number and twin not in needed):
                continue
            sources = _sources(statements, twin)
            saved = tuple(statements[each] for each in _sources(statements, number) - sources)
            is_twice_removed = any(statements[each][:3:2] == ("earlier", axis) for each in sources)
            if _work(saved) >= _FEWEST_IN_A_VALUE and number not in sources and not is_twice_removed:
                statements[number] = Statement("earlier", (twin,), axis)
                handed_on[axis] |= sources
                break
        needed.update(statements[number].inputs)
    return statements


def _twins(program: Program, statements: list[Statement], axis: int) -> dict[int, int]:
    """For each statement, the one that computes the same for the next cell along the axis, if there is one."""
    numbers = {statement: number for number, statement in enumerate(statements)}
    twins: dict[int, int] = {}
    for number, statement in enumerate(statements):
        if statement.operation in _EFFECTS or not all(each in twins for each in statement.inputs):
            continue
        inputs = [twins[each] for each in statement.inputs]
        if statement.operation in ("add", "multiply"):
            inputs.sort()
        axes = (program.parameters[statement.target].axis,) if statement.operation == "line" else AXES
        at = tuple(Index(None, index.offset + (own == axis)) for own, index in zip(axes, statement.at, strict=False))
        if (twin := numbers.get(statement._replace(inputs=tuple(inputs), at=at))) is not None:
            twins[number] = twin
    return twins


def _sources(statements: list[Statement], number: int) -> set[int]:
    """It, and all that it is computed from."""
    found = {number}
    waiting = [number]
    while waiting:
        new = set(statements[waiting.pop()].inputs) - found
        found |= new
        waiting += new
    return found


def _in_order(statements: list[Statement]) -> tuple[Statement, ...]:
    """Those that are still needed, each after its inputs."""
    effects = (number for number, statement in enumerate(statements) if statement.operation in _EFFECTS)
    needed = set[int]().union(*(_sources(statements, number) for number in effects))
    ordered: list[Statement] = []
    places: dict[int, int] = {}

    def place(number: int) -> int:
        if number not in places:
            inputs = tuple(map(place, statements[number].inputs))
            places[number] = len(ordered)
            ordered.append(statements[number]._replace(inputs=inputs))
        return places[number]

    for number in sorted(needed):
        place(number)
    return tuple(ordered)


def early_axes(program: Program) -> set[int]:
    """Along which it must start one cell early."""
    return {s.target for one_pass in program.passes for s in one_pass.statements if s.operation == "earlier"}


def _reaches_farther(shared: tuple[Statement, ...], plain: tuple[Statement, ...]) -> bool:
    """Whether the early row or level would read beyond the halo. Along x, storage has slack for it."""

    def lowest(statements: tuple[Statement, ...], axis: int) -> int:
        return min(statement.at[axis].offset for statement in statements if statement.operation == "load")

    early = {statement.target for statement in shared if statement.operation == "earlier"}
    return any(lowest(shared, axis) - 1 < min(lowest(plain, axis), -2) for axis in early - {X})
