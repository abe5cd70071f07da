"""Translate a program to a CUDA device function that works on part of one column."""

from ...language import AXES, Program
from ...language.program import Index, Pass, Statement

_INFIX = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "greater": ">"}
_CALLS = {"abs": "fabs", "sqrt": "sqrt", "exp": "exp", "log": "log"}
_LOOP_INDICES = "ijk"
SCALARS = "const real* __restrict__ scalars"


def parameters(program: Program) -> list[tuple[str, str]]:
    """The C type and name of each argument, in order, but for the scalars. A layout is two strides."""
    written = {s.target for one_pass in program.passes for s in one_pass.statements if s.operation == "store"}
    declared = []
    for number, parameter in enumerate(program.parameters):
        declared += {
            # Fields may be views of one another, so they are never __restrict__.
            "field": [("real*" if number in written else "const real*", f"field{number}")],
            "layout": [("int", f"stride_y{number}"), ("int", f"stride_z{number}")],
            "line": [("const real* __restrict__", f"line{number}")],
            "index": [("const int* __restrict__", f"index{number}")],
            "scalar": [],
        }[parameter.kind]
    return declared


class DeviceFunction:
    """name(arguments, scalars, i, j, k_start, k_stop, totals), with room for `levels` levels of scratch."""

    def __init__(self, program: Program, name: str, itemsize: int, levels: int) -> None:
        self._program = program
        self._suffix = "f" if itemsize == 4 else ""
        self._scalars = [number for number, each in enumerate(program.parameters) if each.kind == "scalar"]
        declared = [f"{kind} {name}" for kind, name in parameters(program)]
        arguments = ", ".join([*declared, SCALARS, "int i", "int j", "int k_start", "int k_stop", "double* totals"])
        self._lines = [f"__device__ __forceinline__ void {name}({arguments}) {{"]
        if program.guard is not None:
            stride = f"stride_y{program.parameters[program.guard].layout}"
            self._lines.append(f"  if (!(field{program.guard}[(long long)j * {stride} + i] > 0)) return;")
        self._lines += [f"  real scratch{n}[{levels}];" for n in range(program.scratch_columns)]
        self._lines += [f"  real carry{n};" for n in range(program.carries)]
        for one_pass in program.passes:
            self._add_pass(one_pass)
        self.text = "\n".join([*self._lines, "}\n"])

    def _add_pass(self, one_pass: Pass) -> None:
        downward = one_pass.order == "downward"
        loop = "int k = k_stop - 1; k >= k_start; --k" if downward else "int k = k_start; k < k_stop; ++k"
        self._lines += [f"  carry{n} = 0;" for n in range(self._program.carries)]
        if one_pass.order == "any" and not self._program.reductions:
            # It gets one level. From a loop, the compiler would hoist all that is the same on each into registers.
            self._lines += ["  {", "    const int k = k_start;"]
        else:
            self._lines += ["  #pragma unroll 1", f"  for ({loop}) {{"]
        for number, parameter in enumerate(self._program.parameters):
            if parameter.kind == "layout":
                offset = f"(long long)j * stride_y{number} + (k * stride_z{number} + i)"
                self._lines.append(f"    const long long cell{number} = {offset};")
        for number, statement in enumerate(one_pass.statements):
            self._lines.append(f"    {self._statement(number, statement)};")
        self._lines.append("  }")

    def _statement(self, number: int, statement: Statement) -> str:
        value = f"v{statement.inputs[0]}" if statement.inputs else ""
        target = statement.target
        match statement.operation:
            case "store":
                return f"{self._element(statement)} = {value}"
            case "keep":
                return f"scratch{target}[k - k_start] = {value}"
            case "carry":
                return f"carry{target} = {value}"
            case "reduce" if self._program.reductions[target].kind == "sum":
                return f"totals[{target}] += {value}"
            case "reduce":
                return f"if ({value} > totals[{target}]) totals[{target}] = {value}"
        kind = {"greater": "bool", "index": "int"}.get(statement.operation, "real")
        return f"const {kind} v{number} = {self._expression(statement)}"

    def _expression(self, statement: Statement) -> str:
        operation = statement.operation
        target = statement.target
        inputs = [f"v{n}" for n in statement.inputs]
        if operation in _INFIX:
            return f" {_INFIX[operation]} ".join(inputs)
        if operation in _CALLS:
            return f"{_CALLS[operation]}{self._suffix}({inputs[0]})"
        match operation:
            case "constant":
                return f"{statement.constant!r}{self._suffix}"
            case "negate":
                return f"-{inputs[0]}"
            case "select":
                return "{} ? {} : {}".format(*inputs)
            case "maximum" | "minimum":
                return "{0} {2} {1} ? {0} : {1}".format(*inputs, ">" if operation == "maximum" else "<")
            case "scalar":
                return f"scalars[{self._scalars.index(target)}]"
            case "line" | "index":
                index = statement.at[0] if statement.at else Index()
                return f"{operation}{target}[{_position(index, self._program.parameters[target].axis)}]"
            case "load":
                return self._element(statement)
            case "recall":
                return f"scratch{target}[k - k_start]"
            case "carried":
                return f"carry{target}"
        raise NotImplementedError(operation)

    def _element(self, statement: Statement) -> str:
        layout = self._program.parameters[statement.target].layout
        at = statement.at
        strides = ["", f" * stride_y{layout}", f" * stride_z{layout}"]
        if any(index.base is not None for index in at):
            offset = " + ".join(f"(long long)({_position(at[axis], axis)}){strides[axis]}" for axis in AXES)
        else:
            steps = [f" {at[axis].offset:+}{strides[axis]}" for axis in AXES[::-1] if at[axis].offset]
            offset = f"cell{layout}" + (f" + ({''.join(steps).lstrip(' +')})" if steps else "")
        return f"field{statement.target}[{offset}]"


def _position(index: Index, axis: int) -> str:
    base = _LOOP_INDICES[axis] if index.base is None else f"v{index.base}"
    return f"{base} {'-' if index.offset < 0 else '+'} {abs(index.offset)}" if index.offset else base
