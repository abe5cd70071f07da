"""Whole CUDA kernels: one program over a box, the last stage of a reduction, and tables of launches."""

from collections.abc import Sequence
from typing import NamedTuple

from ...language import Program
from .device_function import SCALARS, DeviceFunction, parameters

BLOCK_THREADS = 128
LOWEST = -1.7976931348623157e308
_BOX = [f"{index}_{end}" for end in ("start", "stop") for index in "ijk"]
_TABLE = f"const long long* table, int rows, int words, {SCALARS}"
TABLE_HEADER_WORDS = 2 + len(_BOX)
"""A table's row is the program's number, the place of its first scalar and its box, then one word per argument."""

# Deterministic, unlike atomics: the order of the sum depends only on the launch's shape.
_REDUCE_BLOCK = f"""
__device__ __forceinline__ double combine(bool is_sum, double a, double b) {{
  return is_sum ? a + b : (b > a ? b : a);
}}

// Bit n of `sums` says that total n is a sum, not a maximum.
template <int COUNT>
__device__ __forceinline__ void reduce_block(const double* totals, unsigned sums, double* result) {{
  __shared__ double shared[COUNT][{BLOCK_THREADS}];
  const int thread = threadIdx.x + blockDim.x * threadIdx.y;
  #pragma unroll
  for (int n = 0; n < COUNT; ++n) shared[n][thread] = totals[n];
  __syncthreads();
  for (int task = thread; task < 8 * COUNT; task += {BLOCK_THREADS}) {{
    const int n = task / 8, lane = task % 8;
    double total = shared[n][lane];
    for (int other = lane + 8; other < {BLOCK_THREADS}; other += 8)
      total = combine(sums >> n & 1, total, shared[n][other]);
    shared[n][lane] = total;
  }}
  __syncthreads();
  if (thread < COUNT) {{
    double total = shared[thread][0];
    for (int lane = 1; lane < 8; ++lane) total = combine(sums >> thread & 1, total, shared[thread][lane]);
    result[thread] = total;
  }}
}}
"""


class Source(NamedTuple):
    name: str
    text: str


def _kernel(threads: int) -> str:
    # Asking for only one resident block stops ptxas from spilling registers to fit more.
    return f'extern "C" __global__ void __launch_bounds__({threads}, 1)'


def _real(itemsize: int) -> str:
    return f"typedef {'float' if itemsize == 4 else 'double'} real;\n"


def _start_totals(are_sums: Sequence[bool]) -> str:
    return f"double totals[] = {{{', '.join('0.0' if is_sum else repr(LOWEST) for is_sum in are_sums)}}};"


def _bits(are_sums: Sequence[bool]) -> str:
    return f"{sum(is_sum << n for n, is_sum in enumerate(are_sums))}u"


def are_sums(program: Program) -> tuple[bool, ...]:
    return tuple(reduction.kind == "sum" for reduction in program.reductions)


def needs_whole_columns(program: Program) -> bool:
    return program.passes[0].order != "any"


def box_kernel(program: Program, itemsize: int, levels: int) -> Source:
    """Threads lie along x, so that access is coalesced; each takes `k_count` levels of its column."""
    sums = are_sums(program)
    declared = parameters(program)
    declared += [(SCALARS.removesuffix(" scalars"), "scalars")]
    arguments = ", ".join(name for _, name in declared)
    declared += [("int", name) for name in (*_BOX, "k_count")]
    if sums:
        declared.append(("double*", "partials"))
    finish = f"""
  const long long block = blockIdx.x + (long long)gridDim.x * (blockIdx.y + (long long)gridDim.y * blockIdx.z);
  reduce_block<{len(sums)}>(totals, {_bits(sums)}, partials + block * {len(sums)});"""
    text = f"""{_real(itemsize)}{_REDUCE_BLOCK if sums else ""}
{DeviceFunction(program, "body", itemsize, levels).text}
{_kernel(BLOCK_THREADS)} {program.name}_kernel({", ".join(map(" ".join, declared))}) {{
  const int i = i_start + (int)(blockIdx.x * blockDim.x + threadIdx.x);
  const int j = j_start + (int)(blockIdx.z * blockDim.y + threadIdx.y);
  const int k = k_start + (int)blockIdx.y * k_count;
  {_start_totals(sums) if sums else "double* totals = nullptr;"}
  if (i < i_stop && j < j_stop) body({arguments}, i, j, k, k + k_count < k_stop ? k + k_count : k_stop, totals);\
{finish if sums else ""}
}}
"""
    return Source(f"{program.name}_kernel", text)


def totals_kernel() -> Source:
    """A block for each total. Its row has the first partial total, their number and stride, and whether it is a sum."""
    text = f"""{_REDUCE_BLOCK}
{_kernel(BLOCK_THREADS)} totals_kernel(const long long* table, double* result) {{
  const long long* row = table + 4 * blockIdx.x;
  const double* partials = *(const double* const*)row;
  double total = row[3] ? 0.0 : {LOWEST!r};
  for (long long block = threadIdx.x; block < row[1]; block += {BLOCK_THREADS})
    total = combine(row[3], total, partials[block * row[2]]);
  reduce_block<1>(&total, (unsigned)row[3], result + blockIdx.x);
}}
"""
    return Source("totals_kernel", text)


def sequence_kernel(programs: Sequence[Program], itemsize: int, levels: int, threads: int) -> Source:
    """One block runs a table of small launches, such as multigrid's coarse levels, with a barrier after each."""
    bodies, run_row = _table_row(programs, itemsize, levels, "threadIdx.x", str(threads))
    text = f"""{bodies}
{_kernel(threads)} sequence_kernel({_TABLE}) {{
  for (const long long* row = table; row < table + rows * words; row += words) {{
{run_row}    __syncthreads();
  }}
}}
"""
    return Source("sequence_kernel", text)


def side_by_side_kernel(programs: Sequence[Program], itemsize: int, levels: int) -> Source:
    """A row of blocks for each launch in a table, such as the copies that pack a halo."""
    first = "blockIdx.x * blockDim.x + threadIdx.x"
    stride = "gridDim.x * blockDim.x"
    bodies, run_row = _table_row(programs, itemsize, levels, first, stride)
    text = f"""{bodies}
{_kernel(BLOCK_THREADS)} side_by_side_kernel({_TABLE}) {{
  const long long* row = table + blockIdx.y * words;
{run_row}}}
"""
    return Source("side_by_side_kernel", text)


def _table_row(programs: Sequence[Program], itemsize: int, levels: int, first: str, stride: str) -> tuple[str, str]:
    """The programs' device functions, and the statements by which a thread does its share of `row`."""
    bodies = [_real(itemsize)]
    statements = []
    statements.append(f"    const int {', '.join(f'{name} = (int)row[{2 + n}]' for n, name in enumerate(_BOX))};\n")
    statements.append("    const int width = i_stop - i_start, columns = width * (j_stop - j_start);\n")
    for number, program in enumerate(programs):
        name = f"{program.name}_{number}"
        bodies.append(DeviceFunction(program, name, itemsize, levels).text)
        arguments = ", ".join(
            f"*({kind.removesuffix(' __restrict__')} const*)(row + {TABLE_HEADER_WORDS + n})"
            for n, (kind, _) in enumerate(parameters(program))
        )
        count, span = ("1", "k_start, k_stop") if needs_whole_columns(program) else ("k_stop - k_start", "k, k + 1")
        statements.append(f"""    if (row[0] == {number}) {{
      for (int task = {first}; task < columns * ({count}); task += {stride}) {{
        const int i = i_start + task % width, j = j_start + task % columns / width, k = k_start + task / columns;
        {name}({arguments}, scalars + row[1], i, j, {span}, nullptr);
      }}
    }}
""")
    return "".join(bodies), "".join(statements)
