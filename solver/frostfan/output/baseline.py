"""What the night would be with every fan and heater off, which warming is measured from."""

from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from frostfan_kernels.backends import Array

from .folder import RunFolder
from .results import open_results

_PLANT_MAPS = ("plant_minimum", "plant_sustained", "plant_time_below")


class Baseline:
    """For a night that, left alone, stays as it starts."""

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

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _read(self, name: str, time: float) -> Array:
        """At the nearest output, which is the same time unless this run stopped early or that one became steady."""
        with h5py.File(RunFolder(self._folder).fields, "r", locking=False) as file:
            return np.asarray(file[name][np.abs(file["time"][:] - time).argmin()])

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
