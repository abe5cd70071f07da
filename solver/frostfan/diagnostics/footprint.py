"""Figures of the maps at crop height: the area warmed, in all and in each block."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.error_bars import area_errors
from ..case.lasting import is_lasting, reported_span
from ..case.schema import Case
from ..devices.switching import Device
from ..flow.processes import Processes
from ..flow.subdomain import Subdomain
from .contract import Diagnostic
from .patches import Patch, Patches
from .variables import Figure


def _of_a_map(prefix: str, which: str) -> dict[str, Figure]:
    return {
        f"{prefix}.mean": Figure(f"mean of {which}", "K"),
        f"{prefix}.max": Figure(f"most of {which}", "K"),
        f"{prefix}.area.*": Figure(f"area where {which} is over the threshold", "m2"),
        f"{prefix}.mean_within.*": Figure(f"mean of {which} in that area", "K"),
    }


def _of_a_field(prefix: str, which: str) -> dict[str, Figure]:
    return {
        f"{prefix}.area": Figure(f"area of {which}", "m2"),
        f"{prefix}.coldest": Figure(f"lowest time-mean temperature in {which}", "degree_Celsius"),
        **_of_a_map(f"{prefix}.warming", f"the time-mean warming of {which}"),
    }


class Footprint(Diagnostic):
    figures = {
        "warming.height": Figure("crop height", "m"),
        **_of_a_map("warming", "the warming"),
        **_of_a_map("warming.time_mean", "the time-mean warming"),
        "warming.time_mean.start": Figure("start of the time means", "s"),
        "warming.time_mean.end": Figure("end of the time means", "s"),
        "warming.time_mean.error.mesh": Figure("share of its areas by which the mesh may have them off", "1"),
        "warming.time_mean.error.chance": Figure("standard deviation of its areas by chance, as a share", "1"),
        "warming.lasting": Figure("whether those are of whole sweeps, after the start has passed", "1"),
        "warming.noise": Figure("in turbulent wind, the rms that chance puts into the warming", "K"),
        **_of_a_field("planted", "all the blocks"),
        **_of_a_field("blocks.*", "block *"),
    }

    def __init__(self, *, case: Case, subdomain: Subdomain, processes: Processes) -> None:
        self._case = case
        self._comm = subdomain.block.comm
        self._devices = processes.of_kind(Device)
        self._patches = Patches(case, subdomain.mesh, case.output.crop_height)

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return self._comm.from_root(lambda: self._figures(time, variables))

    def _figures(self, time: float, maps: Mapping[str, Array]) -> dict[str, Any]:
        case = self._case
        air = self._patches.air
        start, end = reported_span(case, time)
        warming: dict[str, Any] = {
            "height": case.output.crop_height,
            **self._of_warming(maps["warming"], air),
            "time_mean": self._of_warming(maps["mean_warming"], air) | {"start": start, "end": end},
            "lasting": is_lasting(case, time, [device.first_start() for device in self._devices]),
        }
        if errors := area_errors(case):
            warming["time_mean"]["error"] = errors
        if "unprotected_window_change" in maps:
            # Two half windows differ by twice the scatter of a whole one, and two runs by √2 times it.
            change = air.of(maps["unprotected_window_change"])
            warming["noise"] = float(np.sqrt(air.mean((change - air.mean(change)) ** 2) / 2))
        if not case.blocks:
            return {"warming": warming}
        blocks = zip(case.blocks, self._patches.blocks, strict=True)
        return {
            "warming": warming,
            "planted": self._of_field(maps, self._patches.planted),
            "blocks": [{"name": block.name} | self._of_field(maps, patch) for block, patch in blocks],
        }

    def _of_warming(self, whole: Array, patch: Patch) -> dict[str, Any]:
        return patch.warming_figures(whole, self._case.output.thresholds)

    def _of_field(self, maps: Mapping[str, Array], patch: Patch) -> dict[str, Any]:
        """From the time means, as a sweeping jet leaves any one moment patchy."""
        return {
            "area": patch.area(),
            "coldest": float(patch.of(maps["mean_temperature"]).min()),
            "warming": self._of_warming(maps["mean_warming"], patch),
        }
