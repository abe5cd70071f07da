"""A pressure correction of the active columns alone, which readies them for their second iteration."""

from frostfan_kernels.activity import Marks, Within
from frostfan_kernels.backends import Task
from frostfan_kernels.language import Field
from frostfan_kernels.multigrid import smooth

from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo
from .multigrid import Level, chebyshev_weights

_SWEEPS = 5  # odd, so that they end in the potential
_SMOOTHEST = 0.1  # eigenvalue. What is smoother hardly steers the next iteration, and waits for its V-cycle


def nearby_sweeps(block: Block, level: Level, marks: Marks) -> list[Task]:
    """They leave the potential in the marked columns. Elsewhere it counts as 0."""
    fields = [level.potential, level.spare]
    halos = {field: Halo(block, [Bounded(field)]) for field in fields}
    tasks: list[Task] = []
    last: Field | None = None
    for number, weight in enumerate(chebyshev_weights(_SWEEPS, _SMOOTHEST)):
        result = fields[number % 2]
        call = smooth(level.laplacian, level.source, last and Within(marks, last), weight, result)
        tasks.append(block.bind(call.only_where(marks.cells), after=halos[last] if last else None))
        last = result
    return tasks
