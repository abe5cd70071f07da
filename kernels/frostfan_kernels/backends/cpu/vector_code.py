"""Lower a program to LLVM vector instructions inside a numba function.

The x loop is written in vectors from the start, so no kernel depends on the optimiser's mood.
Loads run past the end of a row (storage has slack for it); only stores and reductions are masked.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from ...language import AXES, Program, X, Y, Z
from ...language.program import Index, Pass, Statement
from . import elementary
from .sharing import early_axes

BOX_WORDS = 6
"""The argument block starts with the box's start and stop; two words per parameter follow."""

_PREFETCH_BYTES = 2048
_PREFETCH_LEVELS = 5
_INT = ir.IntType(32)
_LONG = ir.IntType(64)
_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_OF_A_CELL = ("load", "store", "recall", "keep", "carried", "carry", "earlier", "reduce")
_FUNCTIONS = {"abs": "fabs", "sqrt": "sqrt", "exp": "exp", "log": "log"}


def scratch_length(program: Program, shape: tuple[int, ...], lanes: int) -> int:
    """What each thread needs, for a box of this shape."""
    rows = program.scratch_columns * shape[Z] + program.carries
    rows += len(_handed_on(program, Z)) + len(_handed_on(program, Y)) * (shape[Z] + 1)
    return rows * (shape[X] + 2 * lanes)


def _handed_on(program: Program, axis: int) -> list[Statement]:
    return [s for one_pass in program.passes for s in one_pass.statements if s[:3:2] == ("earlier", axis)]


def _same_along_x(program: Program, one_pass: Pass) -> list[int]:
    """The statements that are computed once for each level. The optimiser leaves them in the inner loop."""
    found: list[int] = []
    for number, (operation, inputs, target, _, _) in enumerate(one_pass.statements):
        is_along_x = operation in ("line", "index") and program.parameters[target].axis == X
        if operation not in _OF_A_CELL and not is_along_x and all(each in found for each in inputs):
            found.append(number)
    return found


class VectorCode:
    """Emits the loops of one program over a range of rows."""

    def __init__(self, builder: Any, program: Program, itemsize: int, lanes: int, block: Any) -> None:
        self.builder = builder
        self.program = program
        self.itemsize = itemsize
        self.lanes = lanes
        self.real = ir.FloatType() if itemsize == 4 else ir.DoubleType()
        self.vector = ir.VectorType(self.real, lanes)
        self.wide = ir.VectorType(ir.DoubleType(), lanes)
        self.suffix = f"v{lanes}f{8 * itemsize}"
        words = builder.inttoptr(block, _LONG.as_pointer())
        count = BOX_WORDS + 2 * len(program.parameters)
        self.words = [builder.load(builder.gep(words, [_LONG(n)])) for n in range(count)]
        self.start = self.words[:3]
        self.stop = self.words[3:BOX_WORDS]
        self.early = [int(axis in early_axes(program)) * (lanes if axis == X else 1) for axis in AXES]
        self.first = [builder.sub(start, _LONG(early)) for start, early in zip(self.start, self.early, strict=True)]
        self.position: list[Any] = [None] * 3
        self.values: list[Any] = []
        self.statements: tuple[Statement, ...] = ()
        self.accumulators = [
            cgutils.alloca_once(builder, self.wide if reduction.kind == "sum" else self.vector)
            for reduction in program.reductions
        ]

    def emit(self, first_row: Any, stop_row: Any, row_totals: Any, scratch: Any) -> None:
        b = self.builder
        self.scratch = b.inttoptr(scratch, self.real.as_pointer())
        self.first_row = first_row
        self._align_stack()
        with self._loop(b.sub(first_row, _LONG(self.early[Y])), stop_row, 1) as self.position[Y]:
            for reduction, accumulator in zip(self.program.reductions, self.accumulators, strict=True):
                b.store(self._identity(reduction.kind), accumulator)
            with self._stretches() as (start, stop):
                for one_pass in self.program.passes:
                    self._emit_pass(one_pass, start, stop)
            with b.if_then(b.icmp_signed(">=", self.position[Y], first_row)):
                self._store_row_totals(b.inttoptr(row_totals, ir.DoubleType().as_pointer()))

    def _align_stack(self) -> None:
        """Else half the vectors that spill from registers would straddle two cache lines."""
        place = cgutils.alloca_once(self.builder, self.vector)
        place.align = self.lanes * self.itemsize
        self.builder.asm(ir.FunctionType(ir.VoidType(), [place.type]), "", "r", [place], True)

    @contextmanager
    def _stretches(self) -> Iterator[tuple[Any, Any]]:
        """The whole row; or under a guard, each unbroken run of vectors that hold a wanted column."""
        b = self.builder
        start = self.first[X]
        stop = self.stop[X]
        if self.program.guard is None:
            yield start, stop
            return
        run_start = cgutils.alloca_once(b, _LONG)
        b.store(stop, run_start)
        with self._loop(start, b.add(stop, _LONG(self.lanes)), self.lanes) as x:
            self.position[X] = x
            self.position[Z] = _LONG(0)
            first = b.load(run_start)
            is_wanted = b.icmp_unsigned("!=", self._mask_bits(), ir.IntType(self.lanes)(0))
            is_in_run = b.icmp_signed("<", first, stop)
            b.store(b.select(is_wanted, b.select(is_in_run, first, x), stop), run_start)
            with b.if_then(b.and_(is_in_run, b.not_(is_wanted))):
                yield first, x

    def _emit_pass(self, one_pass: Pass, start: Any, stop: Any) -> None:
        b = self.builder
        self.statements = one_pass.statements
        self.values = [None] * len(self.statements)
        level_wide = _same_along_x(self.program, one_pass)
        with self._loop(self.first[Z], self.stop[Z], 1) as level:
            self.is_first_level = b.icmp_signed("==", level, self.start[Z])
            mirrored = b.sub(b.add(self.start[Z], self.stop[Z]), b.add(level, _LONG(1)))
            self.position[Z] = mirrored if one_pass.order == "downward" else level
            self._emit_statements(level_wide)
            with self._loop(start, stop, self.lanes) as self.position[X]:
                self._emit_statements(sorted(set(range(len(self.statements))) - set(level_wide)))
                self._prefetch(one_pass)

    def _emit_statements(self, numbers: list[int]) -> None:
        for number in numbers:
            self.values[number] = self._emit_statement(self.statements[number])

    def _prefetch(self, one_pass: Pass) -> None:
        """Ask for each field's leading row early: the hardware follows too few streams."""
        leading: dict[int, int] = {}
        for operation, _, field, at, _ in one_pass.statements:
            if operation in ("load", "store") and all(index.base is None for index in at):
                leading[field] = max(leading.get(field, 0), at[Y].offset)
        sign = -1 if one_pass.order == "downward" else 1
        # A whole row runs on into the next level's; a guarded stretch does not.
        is_whole = self.program.guard is None and self.lanes > 1
        cells, levels = (_PREFETCH_BYTES // self.itemsize, 0) if is_whole else (0, _PREFETCH_LEVELS)
        for field, row in leading.items():
            address = self._address(field, (Index(None, sign * cells), Index(None, row), Index(None, sign * levels)))
            self._intrinsic("prefetch.p0", ir.VoidType(), [address, _INT(0), _INT(3), _INT(1)])

    def _emit_statement(self, statement: Statement) -> Any:
        b = self.builder
        operation = statement.operation
        inputs = [self.values[n] for n in statement.inputs]
        if operation in _ARITHMETIC:
            return getattr(b, _ARITHMETIC[operation])(*inputs, flags=("contract",))
        if operation in ("exp", "log") and self.itemsize == 4:
            return getattr(elementary, operation)(b, *inputs)
        if operation in _FUNCTIONS:
            return self._intrinsic(f"{_FUNCTIONS[operation]}.{self.suffix}", self.vector, inputs)
        match operation:
            case "constant":
                return self.vector([statement.constant] * self.lanes)
            case "negate":
                return b.fneg(inputs[0])
            case "greater":
                return b.fcmp_ordered(">", *inputs)
            case "select":
                return b.select(*inputs)
            case "maximum" | "minimum":
                return b.select(b.fcmp_ordered(">" if operation == "maximum" else "<", *inputs), *inputs)
            case "scalar":
                value = self._read_only(self._pointer(statement.target, ir.DoubleType()))
                return self._splat(b.fptrunc(value, self.real) if self.itemsize == 4 else value)
            case "line":
                return self._line(statement.target, self.real, statement.at[0].offset)
            case "index":
                return self._line(statement.target, _INT, 0)
            case "load":
                return self._load_field(statement)
            case "store":
                with self._unless_early():
                    return self._store(inputs[0], self._address(statement.target, statement.at))
            case "earlier":
                return self._earlier(statement, inputs[0])
            case "recall":
                return self._load_vector(self._scratch_address(statement))
            case "carried":
                value = self._load_vector(self._scratch_address(statement))
                return b.select(self._splat(self.is_first_level), self.vector(None), value)
            case "keep" | "carry":
                return b.store(inputs[0], self._as_vector(self._scratch_address(statement)), self.itemsize)
            case "reduce":
                with self._unless_early():
                    return self._reduce(statement.target, inputs[0])
        raise NotImplementedError(operation)

    # Values from the cell before

    def _earlier(self, statement: Statement, value: Any) -> Any:
        """Along x it is in the lane before. Else it waits in scratch: a row for z, and a row a level for y."""
        b = self.builder
        if statement.target == X:
            place = cgutils.alloca_once(b, self.vector)
        else:
            along_z, along_y = (_handed_on(self.program, axis) for axis in (Z, Y))
            row = _LONG((along_z + along_y).index(statement))
            if statement.target == Y:
                row = b.add(row, b.mul(b.sub(self.position[Z], self.first[Z]), _LONG(len(along_y))))
            place = self._as_vector(self._scratch_row(row))
        before = b.load(place, align=4)
        b.store(value, place, 4)
        if statement.target != X:
            return before
        lanes = ir.VectorType(_INT, self.lanes)(list(range(self.lanes - 1, 2 * self.lanes - 1)))
        return b.shuffle_vector(before, value, lanes)

    @contextmanager
    def _unless_early(self) -> Iterator[None]:
        b = self.builder
        is_inside = cgutils.true_bit
        for axis, start in enumerate((self.start[X], self.first_row, self.start[Z])):
            if self.early[axis]:
                is_inside = b.and_(is_inside, b.icmp_signed(">=", self.position[axis], start))
        with b.if_then(is_inside, likely=True):
            yield

    # Memory

    def _pointer(self, parameter: int, element: Any) -> Any:
        return self.builder.inttoptr(self.words[BOX_WORDS + 2 * parameter], element.as_pointer())

    def _strides(self, field: int) -> list[Any]:
        word = BOX_WORDS + 2 * self.program.parameters[field].layout
        return [_LONG(1), self.words[word], self.words[word + 1]]

    def _line(self, parameter: int, element: Any, offset: int) -> Any:
        b = self.builder
        axis = self.program.parameters[parameter].axis
        address = b.gep(self._pointer(parameter, element), [b.add(self.position[axis], _LONG(offset))])
        return self._load_vector(address) if axis == X else self._splat(self._read_only(address))

    def _address(self, field: int, at: tuple[Index, ...]) -> Any:
        """The first lane's address: a part that holds for the whole row, plus one that all fields share."""
        b = self.builder
        strides = self._strides(field)
        k = self._index(at[Z], Z)
        i = self._index(at[X], X)
        rows = b.mul(b.add(self._index(at[Y], Y), _LONG(at[Y].offset)), strides[Y])
        address = b.gep(self._pointer(field, self.real), [b.add(rows, b.mul(_LONG(at[Z].offset), strides[Z]))])
        # Hidden from the optimiser, which would keep and step a pointer for each of dozens of rows.
        within = b.asm(ir.FunctionType(_LONG, [_LONG]), "", "=r,0", [b.add(b.mul(k, strides[Z]), i)], False)
        within.attributes.add("readnone")
        within.attributes.add("nounwind")
        return b.gep(b.gep(address, [within]), [_LONG(at[X].offset)])

    def _index(self, index: Index, axis: int) -> Any:
        if index.base is None:
            return self.position[axis]
        return self.builder.sext(self.builder.extract_element(self.values[index.base], _INT(0)), _LONG)

    def _load_field(self, statement: Statement) -> Any:
        address = self._address(statement.target, statement.at)
        lines = {
            axis: self.program.parameters[self.statements[base].target]
            for axis, (base, _) in enumerate(statement.at)
            if base is not None
        }
        varying = [axis for axis, line in lines.items() if line.axis == X]
        if not varying and X not in lines:
            return self._load_vector(address)
        if varying == [X] and lines[X].max_step and self.lanes > 1:
            return self._permute(address, self._lane_offsets(statement.at[X]), lines[X].max_step)
        return self._gather(statement, address)

    def _lane_offsets(self, index: Index) -> Any:
        indices = self.values[index.base] if index.base is not None else self._lane_numbers()
        return self.builder.sub(indices, self._splat(self.builder.extract_element(indices, _INT(0))))

    def _permute(self, address: Any, offsets: Any, windows: int) -> Any:
        """Pick nearby elements from whole vectors; LLVM makes each pick one permute instruction."""
        b = self.builder
        result = None
        within = b.and_(offsets, self._splat(_INT(self.lanes - 1)))
        for window in range(windows):
            source = self._load_vector(b.gep(address, [_LONG(window * self.lanes)]))
            picked = self.vector(None)
            for lane in map(_INT, range(self.lanes)):
                picked = b.insert_element(picked, b.extract_element(source, b.extract_element(within, lane)), lane)
            reached = b.icmp_signed(">=", offsets, self._splat(_INT(window * self.lanes)))
            result = picked if result is None else b.select(reached, picked, result)
        return result

    def _gather(self, statement: Statement, address: Any) -> Any:
        b = self.builder
        result = self.vector(None)
        mask = self._mask()
        moving = [axis for axis in AXES if axis == X or statement.at[axis].base is not None]
        offsets = {axis: self._lane_offsets(statement.at[axis]) for axis in moving}
        for lane in map(_INT, range(self.lanes)):
            distance = _LONG(0)
            for axis in moving:
                cells = b.sext(b.extract_element(offsets[axis], lane), _LONG)
                distance = b.add(distance, b.mul(cells, self._strides(statement.target)[axis]))
            distance = b.select(b.extract_element(mask, lane), distance, _LONG(0))
            result = b.insert_element(result, b.load(b.gep(address, [distance])), lane)
        return result

    def _store(self, value: Any, address: Any) -> None:
        b = self.builder
        pointer = self._as_vector(address)
        with b.if_else(b.icmp_signed(">=", self._remaining(), _INT(self.lanes)), likely=True) as (whole, part):
            with whole:  # to store the old values again is far quicker than a masked store
                is_guarded = self.program.guard is not None
                kept = b.select(self._passes_guard(), value, self._load_vector(address)) if is_guarded else value
                b.store(kept, pointer, self.itemsize)
            with part:
                arguments = [value, pointer, _INT(self.itemsize), self._mask()]
                self._intrinsic(f"masked.store.{self.suffix}.p0", ir.VoidType(), arguments)

    def _scratch_address(self, statement: Statement) -> Any:
        """A row for each carry; then, level by level, a row for each scratch column."""
        b = self.builder
        program = self.program
        row = _LONG(statement.target)
        if statement.operation in ("recall", "keep"):
            level = b.sub(self.position[Z], self.start[Z])
            row = b.add(b.mul(level, _LONG(program.scratch_columns)), _LONG(program.carries + statement.target))
        return self._scratch_row(row)

    def _scratch_row(self, row: Any) -> Any:
        b = self.builder
        width = b.and_(b.add(b.sub(self.stop[X], self.first[X]), _LONG(self.lanes - 1)), _LONG(-self.lanes))
        return b.gep(b.gep(self.scratch, [b.sub(b.mul(row, width), self.first[X])]), [self.position[X]])

    def _read_only(self, address: Any) -> Any:
        value = self.builder.load(address)
        value.set_metadata("invariant.load", self.builder.module.add_metadata([]))
        return value

    def _as_vector(self, address: Any) -> Any:
        return self.builder.bitcast(address, ir.VectorType(address.type.pointee, self.lanes).as_pointer())

    def _load_vector(self, address: Any) -> Any:
        return self.builder.load(self._as_vector(address), align=4)

    # Reductions

    def _identity(self, kind: str) -> Any:
        return self.wide(None) if kind == "sum" else self.vector([float("-inf")] * self.lanes)

    def _combine(self, kind: str, a: Any, b: Any) -> Any:
        builder = self.builder
        return builder.fadd(a, b) if kind == "sum" else builder.select(builder.fcmp_ordered(">", b, a), b, a)

    def _reduce(self, number: int, value: Any) -> None:
        b = self.builder
        kind = self.program.reductions[number].kind
        accumulator = self.accumulators[number]
        value = b.select(self._mask(), value, self.vector(None) if kind == "sum" else self._identity(kind))
        if kind == "sum" and self.itemsize == 4:
            value = b.fpext(value, self.wide)
        b.store(self._combine(kind, b.load(accumulator), value), accumulator)

    def _store_row_totals(self, row_totals: Any) -> None:
        """One total per row, so that the grand total does not depend on the thread count."""
        b = self.builder
        reductions = self.program.reductions
        first = b.mul(b.sub(self.position[Y], self.start[Y]), _LONG(len(reductions)))
        for number, (_, kind) in enumerate(reductions):
            lanes = b.load(self.accumulators[number])
            parts = [b.extract_element(lanes, _INT(lane)) for lane in range(self.lanes)]
            while len(parts) > 1:
                parts = [self._combine(kind, *pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
            result = parts[0] if parts[0].type == ir.DoubleType() else b.fpext(parts[0], ir.DoubleType())
            b.store(result, b.gep(row_totals, [b.add(first, _LONG(number))]))

    # Building blocks

    @contextmanager
    def _loop(self, start: Any, stop: Any, step: int) -> Iterator[Any]:
        with cgutils.for_range_slice(self.builder, start, stop, _LONG(step)) as (index, _):
            yield index

    def _lane_numbers(self) -> Any:
        return ir.VectorType(_INT, self.lanes)(list(range(self.lanes)))

    def _remaining(self) -> Any:
        return self.builder.trunc(self.builder.sub(self.stop[X], self.position[X]), _INT)

    def _mask(self) -> Any:
        """The lanes that lie in the box and pass the guard."""
        b = self.builder
        mask = b.icmp_signed("<", self._lane_numbers(), self._splat(self._remaining()))
        return mask if self.program.guard is None else b.and_(mask, self._passes_guard())

    def _passes_guard(self) -> Any:
        assert self.program.guard is not None
        guard = self._load_vector(self._address(self.program.guard, (Index(),) * 3))
        return self.builder.fcmp_ordered(">", guard, self.vector(None))

    def _mask_bits(self) -> Any:
        return self.builder.bitcast(self._mask(), ir.IntType(self.lanes))

    def _splat(self, value: Any) -> Any:
        empty = ir.VectorType(value.type, self.lanes)(None)
        first = self.builder.insert_element(empty, value, _INT(0))
        return self.builder.shuffle_vector(first, empty, ir.VectorType(_INT, self.lanes)(None))

    def _intrinsic(self, name: str, result: Any, arguments: list[Any]) -> Any:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, signature, f"llvm.{name}")
        return self.builder.call(function, arguments)
