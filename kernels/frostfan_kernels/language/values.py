"""Symbolic numbers and the arithmetic that kernels may do with them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn, TypeAlias

from .program import KernelError, Statement, recorder


class Value:
    """A number in the working precision. Python floats become constants of that precision."""

    __array_ufunc__ = None  # makes numpy scalars defer to the reflected operators

    def number(self) -> int:
        """The statement that computes this value."""
        raise NotImplementedError

    def __add__(self, other: Number) -> Value:
        return self if _is_constant(other, 0) else _apply("add", self, other)

    def __sub__(self, other: Number) -> Value:
        return self if _is_constant(other, 0) else _apply("subtract", self, other)

    def __mul__(self, other: Number) -> Value:
        if _is_constant(other, 0):
            return as_value(0.0)
        return self if _is_constant(other, 1) else _apply("multiply", self, other)

    def __truediv__(self, other: Number) -> Value:
        return self if _is_constant(other, 1) else _apply("divide", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Number) -> Value:
        return _apply("subtract", other, self)

    def __rtruediv__(self, other: Number) -> Value:
        return _apply("divide", other, self)

    def __neg__(self) -> Value:
        return _apply("negate", self)

    def __abs__(self) -> Value:
        return _apply("abs", self)

    def __pow__(self, exponent: int) -> Value:
        if not isinstance(exponent, int) or exponent < 1:
            raise KernelError("a kernel can raise a value only to a positive whole power")
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __gt__(self, other: Number) -> Condition:
        return Condition(_apply("greater", self, other))

    def __lt__(self, other: Number) -> Condition:
        return Condition(_apply("greater", other, self))

    def __bool__(self) -> NoReturn:
        raise KernelError("a kernel cannot branch on a computed value; use where()")


Number: TypeAlias = Value | float


class Result(Value):
    """The value of a recorded statement."""

    def __init__(self, statement: Statement) -> None:
        self._number = recorder().compute(statement)
        self._pass = recorder().statements

    def number(self) -> int:
        if self._pass is not recorder().statements:
            raise KernelError("a value cannot outlive its pass; keep it in column.scratch()")
        return self._number


class Condition:
    """The outcome of a comparison, for `where`."""

    def __init__(self, comparison: Value) -> None:
        self.comparison = comparison

    def __bool__(self) -> NoReturn:
        raise KernelError("a kernel cannot branch on a comparison; use where()")


def as_value(number: Number) -> Value:
    return number if isinstance(number, Value) else Result(Statement("constant", constant=float(number)))


def _is_constant(number: Number, constant: float) -> bool:
    return not isinstance(number, Value) and number == constant


def _apply(operation: str, *inputs: Number) -> Value:
    numbers = [as_value(number).number() for number in inputs]
    if operation in ("add", "multiply"):
        numbers.sort()  # so that a + b reuses b + a
    return Result(Statement(operation, tuple(numbers)))


def where(condition: Condition, chosen: Number, otherwise: Number) -> Value:
    return _apply("select", condition.comparison, chosen, otherwise)


def maximum(a: Number, b: Number) -> Value:
    """The larger of the two. May drop a NaN: detect failure by a sum."""
    return _apply("maximum", a, b)


def minimum(a: Number, b: Number) -> Value:
    return _apply("minimum", a, b)


def clamp(value: Number, low: Number, high: Number) -> Value:
    return minimum(maximum(value, low), high)


def sqrt(value: Number) -> Value:
    return _apply("sqrt", value)


def exp(value: Number) -> Value:
    return _apply("exp", value)


def log(value: Number) -> Value:
    return _apply("log", value)


def total(terms: Iterable[Number]) -> Value:
    """The sum of the terms, from the first to the last."""
    result: Number = 0.0
    for term in terms:
        result = result + term
    return as_value(result)
