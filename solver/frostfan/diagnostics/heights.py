"""Maps at several heights."""

from collections.abc import Mapping

import numpy as np

from frostfan_kernels.backends import Array

from ..case.schema import Case
from ..flow.instruments import Instruments
from ..flow.process import Step
from .baseline import Baseline
from .contract import Diagnostic
from .level_maps import LEVEL_VARIABLES, LevelMaps, warmings
from .variables import MAP, Coordinate

_HEIGHT = {"long_name": "height of a map", "units": "m", "standard_name": "height", "axis": "Z", "positive": "up"}


class Heights(Diagnostic):
    """What a solid covers is NaN."""

    keys = ("heights",)
    variables = {f"level_{name}": each.on(("level", *MAP)) for name, each in LEVEL_VARIABLES.items()}

    def __init__(self, *, case: Case, instruments: Instruments, baseline: Baseline) -> None:
        heights = sorted(set(case.output.heights))
        self._is_root = instruments.subdomain.block.comm.is_root
        self._baseline = baseline
        self._levels = [LevelMaps(case, instruments, height) for height in heights]
        self._are_solid = [instruments.subdomain.mesh.solid_at(height) for height in heights]
        self.coordinates = {"level": Coordinate(np.array(heights), _HEIGHT)}
        self.state = {}
        for number, level in enumerate(self._levels):
            self.state |= level.means.state(f"level_{number}_")

    def start(self, time: float, resumed: bool) -> None:
        for level in self._levels:
            level.start(resumed)

    def after_step(self, step: Step) -> None:
        for level in self._levels:
            level.means.add(step)

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        levels = [level.since_the_start(time) for level in self._levels]
        if self._is_root:
            for number, maps in enumerate(levels):
                maps |= warmings(self._baseline, maps, time, "level_", (number,))
                maps |= {name: np.where(self._are_solid[number], np.nan, values) for name, values in maps.items()}
        return {f"level_{name}": np.array([maps[name] for maps in levels]) for name in levels[0]}
