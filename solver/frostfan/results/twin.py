"""A finished run of the same night without fans or heaters, as the baseline of warming."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from .. import hdf5
from ..case.lasting import mean_span
from ..case.output import Output
from ..diagnostics.baseline import Stored, Unprotected
from ..flow.steering import Steering
from .checkpoint import Checkpoint
from .datasets import open_results
from .folder import RunFolder


class Twin(Unprotected):
    """It is on the same mesh, or in a single column."""

    kind = "twin"

    def __init__(self, folder: Path, output: Output) -> None:
        self.folder = RunFolder(folder)
        self._output = output

    def described(self, run: Path) -> dict[str, str]:
        return {"kind": self.kind, "folder": os.path.relpath(self.folder.path, run)}

    def steering(self) -> Steering:
        return Steering.stored_in(Checkpoint.open(self.folder.checkpoint).record["simulation"])

    def value(self, variable: Stored, own: Array, time: float) -> Array:
        return np.broadcast_to(self._read(variable, time), own.shape)

    def _read(self, variable: Stored, time: float) -> Array:
        """At one of its outputs, unless this run has stopped between two, or that one became steady before."""
        path = self.folder.statistics if variable.is_a_statistic else self.folder.fields
        with hdf5.reading(path, check=False) as file:
            if variable.name not in file:  # an earlier release ran it
                return np.array(np.nan)

            def record(number: int, name: str = variable.name) -> Array:
                return np.asarray(file[name][number, *variable.index])

            times = file["time"][:]
            after = min(int(np.searchsorted(times, time - 1e-9)), len(times) - 1)
            if times[after] <= time + 1e-9 or not after:
                return record(after)
            before = after - 1
            first = record(before)
            if variable.mean_of:
                span = mean_span(self._output, time)
                for number in (before, after):
                    if span == mean_span(self._output, times[number]):
                        return record(number)
                if span[0] > mean_span(self._output, times[before])[0]:  # the mean has begun anew since then
                    first = record(before, variable.mean_of)
            share = (time - times[before]) / (times[after] - times[before])
            return np.asarray(first + (record(after) - first) * share)

    def section_change(self, own: Array, time: float) -> Array | float:
        """The twin knows nothing of where the fan points, so its mean change at each height serves."""
        return self._read(Stored("profile_change"), time)[:, None]

    @cached_property
    def _probes(self) -> Any:
        probes = open_results(self.folder.path).probes
        return probes["time"].values, probes["temperature"].values

    def probe_warming(self, time: float, own: dict[str, Array]) -> Array:
        times, temperatures = self._probes
        return np.asarray(own["temperature"] - temperatures[min(np.searchsorted(times, time - 1e-9), len(times) - 1)])
