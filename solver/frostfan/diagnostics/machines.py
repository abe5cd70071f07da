"""What each fan and each group of heaters or sprinklers is doing, and has used."""

from collections.abc import Mapping
from typing import Any

from ..case.schema import DEVICE_SECTIONS
from ..devices.fans.machine import WindMachine
from ..devices.heaters import HeaterGroup
from ..devices.sprinklers import SprinklerGroup
from ..devices.switching import Device
from ..flow.processes import Processes
from .contract import Diagnostic
from .variables import Figure


class Machines(Diagnostic):
    figures = {
        "fans.*.flow_rate": Figure("the disk's weighted mean of the axial velocity, times πR²", "m3 s-1"),
        "fans.*.rotor_flow": Figure("that flow without the smearing's effect, to set against a data sheet", "m3 s-1"),
        "fans.*.thrust": Figure("thrust, summed from the force that the cells received", "N"),
        "fans.*.torque": Figure("torque, likewise", "N m"),
        "fans.*.power": Figure("what the air receives: thrust times that mean velocity", "W"),
        "fans.*.bearing": Figure("where the fan blows to", "degree"),
        "fans.*.running_time": Figure("time that the fan has run", "s"),
        "fans.*.energy": Figure("work of its shaft", "J"),
        "fans.*.fuel_litres": Figure("fuel that it has burnt", "L"),
        "fans.*.thrust_coefficient": Figure("Ct of that thrust, on the rated flow's speed", "1"),
        "fans.*.torque_coefficient": Figure("Cq of that torque, likewise", "1"),
        "fans.*.capped_time": Figure("time that its controller sat on its cap", "s"),
        "sprinklers.*.running_time": Figure("time that the group has run", "s"),
        "sprinklers.*.water": Figure("water that it has used", "m3"),
        "heaters.*.running_time": Figure("time that the group has burnt", "s"),
        "heaters.*.energy": Figure("heat that it has given", "J"),
        "heaters.*.fuel_litres": Figure("fuel that it has burnt", "L"),
    }

    def __init__(self, *, processes: Processes) -> None:
        self._fans = processes.of_kind(WindMachine)
        self._heaters = processes.of_kind(HeaterGroup)
        self._sprinklers = processes.of_kind(SprinklerGroup)

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "fans": [fan.figures(time) for fan in self._fans],
            "heaters": [heaters.figures(time) for heaters in self._heaters],
            "sprinklers": [sprinklers.figures(time) for sprinklers in self._sprinklers],
        }

    def warnings(self) -> list[str]:
        return [warning for fan in self._fans for warning in fan.warnings()]


class Spells(Diagnostic):
    in_series = False
    figures = {
        f"{section}.*.spells.*.{edge}": Figure(f"{edge} of a spell in which it ran", "s")
        for section in DEVICE_SECTIONS
        for edge in ("start", "stop")
    }

    def __init__(self, *, processes: Processes) -> None:
        kinds: tuple[type[Device], ...] = WindMachine, HeaterGroup, SprinklerGroup
        self._devices = {section: processes.of_kind(kind) for section, kind in zip(DEVICE_SECTIONS, kinds, strict=True)}

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return {section: [{"spells": each.spells(time)} for each in own] for section, own in self._devices.items()}
