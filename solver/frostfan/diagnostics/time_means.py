"""Means over the span of the lasting warming: the whole sweeps since `output.mean_from`."""

from collections.abc import Callable, Mapping, Sequence

from frostfan_kernels.history import copy
from frostfan_kernels.language import Box, Field, Scalar
from frostfan_kernels.means import Covariance, Quantity, update_moments

from ..case.lasting import mean_span, whole_periods
from ..case.schema import Case
from ..flow.process import Step
from ..parallel.block import Block


def add_step(case: Case, step: Step, add: Callable[[float], None], keep_whole: Callable[[], None]) -> None:
    """Call `add` with the step's share of a running mean. Where a period ends within it, `keep_whole` there."""
    start, end = mean_span(case.output, step.end)
    if case.time.steady:  # the way there is of no interest
        start = step.start
    since = max(step.start, start)
    if whole_periods(case.output, step.end) > whole_periods(case.output, step.start):
        add(_share(end - since, end - start))
        keep_whole()
        since = end
    add(_share(step.end - since, step.end - start))


def _share(part: float, whole: float) -> float:
    return min(max(part / whole, 0.0), 1.0)


def fields_for(case: Case, count: int) -> int:
    """That `TimeMeans` of so many quantities and covariances take."""
    return 2 * count if case.output.mean_period else count


class TimeMeans:
    """Of quantities in every cell; or with a layer to run over, of planes. `covariances` pair them by name."""

    def __init__(
        self,
        case: Case,
        block: Block,
        quantities: Mapping[str, Quantity],
        covariances: Mapping[str, Sequence[str]] | None = None,
        layer: Box | None = None,
    ) -> None:
        self._case = case
        self._weight = Scalar()
        new = block.plane if layer else block.field
        pairs = covariances or {}
        names = list(quantities)
        self._running = {name: new() for name in (*names, *pairs)}
        means = [self._running[name] for name in names]
        products = [Covariance(names.index(a), names.index(b), self._running[name]) for name, (a, b) in pairs.items()]
        self._update = block.bind(update_moments(list(quantities.values()), self._weight, means, products), layer)
        # The same, as they were at the end of the last whole period.
        self._whole = {name: new() for name in self._running if case.output.mean_period}
        if self._whole:
            self._copy = block.bind(copy(list(self._running.values()), list(self._whole.values())), layer)

    def state(self, prefix: str = "") -> dict[str, Field]:
        running = {f"{prefix}{name}": field for name, field in self._running.items()}
        return running | {f"whole_{prefix}{name}": field for name, field in self._whole.items()}

    @property
    def all_fields(self) -> list[Field]:
        return list(self.state().values())

    def add(self, step: Step) -> None:
        """The halos that the quantities read must be fresh."""
        add_step(self._case, step, self._add, lambda: self._copy())

    def start_from_the_present(self) -> None:
        """For the output at t = 0, before any step."""
        self._add(1.0)

    def _add(self, weight: float) -> None:
        self._weight.value = weight
        self._update()

    def at(self, time: float) -> Mapping[str, Field]:
        return self._whole if whole_periods(self._case.output, time) else self._running
