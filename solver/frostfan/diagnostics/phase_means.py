"""Means in every cell, by how far the first fan is through its sweep."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.grid import at_centre
from frostfan_kernels.language import AXES, Scalar
from frostfan_kernels.means import Quantity, update_moments

from ..case.lasting import mean_start
from ..case.schema import Case
from ..devices.fans.machine import WindMachine
from ..flow.ambient import Ambient
from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.process import Step
from ..flow.processes import Processes
from ..flow.subdomain import Subdomain
from .contract import Diagnostic
from .gathering import Gatherer
from .variables import TEMPERATURE, VELOCITY, VOLUME, Coordinate, Index, Slabs, Variable

_QUANTITIES = VELOCITY | {"temperature": TEMPERATURE}
_PHASE = {"long_name": "share of its sweep that the first fan has made, at the middle of each bin", "units": "1"}


class PhaseMeans(Diagnostic):
    """A step counts toward the bin that it ends in, while the fan runs. A bin that none has reached is NaN."""

    keys = ("phases",)
    runs_without_fans = False
    statistics = {
        **{f"phase_{name}": each.on(("phase", *VOLUME), "in a phase") for name, each in _QUANTITIES.items()},
        "phase_time": Variable("time that the means of a phase cover, since output.mean_from", "s", ("phase",)),
    }

    @classmethod
    def fields(cls, case: Case) -> float:
        return len(_QUANTITIES) * case.output.phases

    def __init__(
        self,
        *,
        case: Case,
        subdomain: Subdomain,
        ambient: Ambient,
        halos: Halos,
        velocity: Velocity,
        temperature: Transported,
        processes: Processes,
    ) -> None:
        block = subdomain.block
        count = case.output.phases
        self._output = case.output
        self._fan = processes.of_kind(WindMachine)[0]
        self._gather = Gatherer(subdomain, ambient)
        self._refresh = halos.of(velocity=True)
        self._weight = Scalar()
        self._times = [0.0] * count
        quantities: list[Quantity] = [partial(at_centre, velocity.cartesian, axis=axis) for axis in AXES]
        quantities.append(temperature.value.__getitem__)
        self._bins = [{name: block.field() for name in _QUANTITIES} for _ in range(count)]
        self._updates = [
            block.bind(update_moments(quantities, self._weight, list(means.values()), [])) for means in self._bins
        ]
        self.state = {f"phase_{n}_{name}": mean for n, means in enumerate(self._bins) for name, mean in means.items()}
        self.coordinates = {"phase": Coordinate((np.arange(count) + 0.5) / count, _PHASE)}

    def after_step(self, step: Step) -> None:
        start = mean_start(self._output, step.end)
        if start > mean_start(self._output, step.start):
            self._times = [0.0] * len(self._bins)
        counted = self._fan.running_time(step.end) - self._fan.running_time(max(step.start, start))
        if counted > 0:
            number = int((self._fan.phase(step.end) - 1e-9) % 1 * len(self._bins))
            self._times[number] += counted
            self._weight.value = counted / self._times[number]
            self._refresh()
            self._updates[number]()

    def measure_statistics(self, time: float) -> Mapping[str, Array | Slabs]:
        volumes = {f"phase_{name}": partial(self._pieces, name) for name in _QUANTITIES}
        return {**volumes, "phase_time": np.array(self._times)}

    def _pieces(self, name: str) -> Iterator[tuple[Index, Array]]:
        gather = self._gather.reading if name == "temperature" else self._gather.of
        for number, means in enumerate(self._bins):
            for index, values in gather(means[name])():
                yield (number, *index), values if self._times[number] else np.full_like(values, np.nan)

    def save(self) -> dict[str, Any]:
        return {"times": list(self._times)}

    def restore(self, saved: dict[str, Any]) -> None:
        self._times = list(saved["times"])
