"""What the night would be with every fan and heater off, which warming is measured from."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from .. import hdf5
from ..case.lasting import mean_span
from ..case.schema import Output
from .datasets import open_results
from .folder import RunFolder

_PLANT_MAPS = ("plant_minimum", "plant_sustained", "plant_time_below")


class Baseline:
    """For a night that, left alone, stays as it starts."""

    kind = "start"

    def described(self, run: Path) -> dict[str, str]:
        """For a run that starts from this one, to find the same night without fans."""
        return {"kind": self.kind}

    def maps(self, own: dict[str, Array], time: float) -> dict[str, Array]:
        """What to put in place of the run's own maps, or beside them."""
        return {}

    def section_change(self, own: Array, time: float) -> Array | float:
        """What to take off the section's warming since the start."""
        return 0.0

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        return own["warming"]


class Unprotected(Baseline):
    """For a run with no fans or heaters, which is its own baseline."""

    kind = "own"

    def _other(self, own: dict[str, Array], name: str, time: float) -> Array:
        return own[name]

    def maps(self, own: dict[str, Array], time: float) -> dict[str, Array]:
        def other(name: str) -> Array:
            return np.broadcast_to(self._other(own, name, time), own[name].shape)

        maps = {f"{each}warming": own[f"{each}temperature"] - other(f"{each}temperature") for each in ("", "mean_")}
        if "window_temperature" in own:
            maps["instant_warming"], maps["unprotected_window_change"] = maps["warming"], other("window_change")
            maps["warming"] = own["window_temperature"] - other("window_temperature")
        return maps | {f"unprotected_{name}": other(name) for name in _PLANT_MAPS if name in own}

    def section_change(self, own: Array, time: float) -> Array | float:
        return own

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        return np.zeros_like(own["warming"])


class Twin(Unprotected):
    """A finished run of the same night without fans or heaters, on the same mesh or in a single column."""

    kind = "twin"

    def __init__(self, folder: Path, output: Output) -> None:
        self._folder, self._output = folder, output

    def described(self, run: Path) -> dict[str, str]:
        return {"kind": self.kind, "folder": os.path.relpath(self._folder, run)}

    def _read(self, name: str, time: float) -> Array:
        """At one of its outputs, unless this run has stopped between two, or that one became steady before."""
        with hdf5.reading(RunFolder(self._folder).fields, check=False) as file:
            times = file["time"][:]
            after = min(int(np.searchsorted(times, time - 1e-9)), len(times) - 1)
            if times[after] <= time + 1e-9 or not after:
                return np.asarray(file[name][after])
            (early, late), (first, second) = times[after - 1 : after + 1], file[name][after - 1 : after + 1]
            if name.startswith("mean_"):
                spans = [mean_span(self._output, moment) for moment in (early, late)]
                if (span := mean_span(self._output, time)) in spans:
                    return np.asarray((first, second)[spans.index(span)])
                if span[0] > spans[0][0]:  # the mean has begun anew since then
                    first = file[name.removeprefix("mean_")][after - 1]
        return np.asarray(first + (second - first) * (time - early) / (late - early))

    def _other(self, own: dict[str, Array], name: str, time: float) -> Array:
        return self._read(name, time)

    def section_change(self, own: Array, time: float) -> Array | float:
        """The twin knows nothing of where the fan points, so its mean change at each height serves."""
        return self._read("profile_change", time)[:, None]

    @cached_property
    def _probes(self) -> Any:
        probes = open_results(self._folder).probes
        return probes["time"].values, probes["temperature"].values

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        times, temperatures = self._probes
        return np.asarray(own["temperature"] - temperatures[min(np.searchsorted(times, time - 1e-9), len(times) - 1)])
