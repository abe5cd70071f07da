"""A running fan: its pose, its controller and its disk, as a process of the time step."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from ... import registry
from ...case.fan import Fan
from ...case.schema import Case
from ...flow.effect import Effect, Stage
from ...flow.fields import Forcing, Stirring, Velocity
from ...flow.instruments import Instruments
from ...flow.process import Step, own_time
from ...flow.subdomain import Subdomain
from ..switching import Device, Switch, keeps_its_schedule, load_share, running_time
from .disk import RotorAir
from .pose import bearing_at, longest_turning_step
from .rotors import ROTORS, Rotor
from .smearing import rotor_speed

_GUSTS_ERROR = 0.006  # what step control finds in still air, when the jet crosses one cell in a step
_THRUST_MARGIN = 0.1
_SETTLING_TIME = 10.0  # s at full load before a controller's thrust is judged, and the time it is averaged over
_CAPPED_SHARE = 0.05  # of the judged time; a controller may touch its cap in a passing eddy


@dataclass
class _Memory:
    gain: float = 1.0
    flow_rate: float = 0.0
    thrust: float = 0.0
    torque: float = 0.0
    energy: float = 0.0
    time_at_full_load: float = 0.0
    mean_thrust_ratio: float = 1.0
    worst_thrust_ratio: float = 1.0
    judged_time: float = 0.0
    capped_time: float = 0.0
    leapt_time: float = 0.0


def declare(case: Case) -> Iterator[Effect]:
    for fan in case.fans:
        build = partial(WindMachine, fan, case)
        yield Effect(varies_by_place=True, changes_the_night=True, stage=Stage.DEVICES, build=build)


class WindMachine(Device):
    def __init__(
        self,
        fan: Fan,
        case: Case,
        *,
        subdomain: Subdomain,
        velocity: Velocity,
        forcing: Forcing,
        instruments: Instruments,
        stirring: Stirring | None = None,
    ) -> None:
        density = case.air.density
        self.fan = fan
        self.switch = Switch(instruments, case, fan, fan.position)
        self._density = density
        model = registry.ROTORS[fan.plugin] if fan.plugin else ROTORS[fan.model]
        seed = case.air.noise.seed if case.air.noise else 0
        stirring = None if case.turbulence.resolves_eddies else stirring
        air = RotorAir(subdomain, velocity.cartesian, forcing, density, seed, stirring)
        self._rotor: Rotor = model(air, fan, density)
        self._control = self._rotor.control
        self._disk = self._rotor.disk
        self._memory = _Memory()
        self._received: Iterable[float] = (0.0, 0.0)
        courant = case.numerics.courant
        if self._disk.has_gusts:  # a wind would hide their error in its own rms speed
            courant = min(courant, math.sqrt(case.numerics.step_tolerance / _GUSTS_ERROR))
        longest_travel = courant * case.mesh.spacing
        jet_speed = fan.ideal_jet_speed(density)
        self._running_step = min(longest_travel / jet_speed, longest_turning_step(fan))

    @property
    def name(self) -> str:
        return f"fan:{self.fan.name}"

    def longest_step(self, time: float) -> float:
        """Short enough for the jet even before there is one."""
        if self._share(time) or self._share(time + self._running_step):
            return self._running_step
        return max(self._running_step, self.switch.until_next(time))

    def _share(self, time: float) -> float:
        return load_share(self.switch.times, self.fan.ramp, time)

    def bearing(self, time: float) -> float:
        """At a time on the run's clock."""
        return self._bearing(own_time(self, time))

    def phase(self, time: float) -> float:
        """The share of its sweep that it has made, at a time on the run's clock."""
        assert self.fan.sweep
        return self._turning_time(own_time(self, time)) / self.fan.sweep.period % 1

    def _bearing(self, time: float) -> float:
        return bearing_at(self.fan, self._turning_time(time))

    def _turning_time(self, time: float) -> float:
        """It stands still through a leap, as its jet does."""
        return running_time(self.switch.times, time) - self._memory.leapt_time

    def measure_guess(self, step: Step) -> None:
        self._disk.aim(self._bearing(step.end))
        self._disk.set_gusts(self._turning_time(step.end))
        if self._share(step.end):
            self._disk.weigh()

    def prepare(self, step: Step) -> None:
        share = self._share(step.end)
        self._received = self._rotor.drive(share, self._memory.gain) if share else (0.0, 0.0)
        self._disk.shed(share * self.fan.thrust / self._density)

    def measure_outcome(self) -> None:
        self._disk.gauge()

    def accept(self, step: Step) -> None:
        memory = self._memory
        share = self._share(step.end)
        thrust, torque = self._received
        memory.thrust = thrust * self._density
        memory.torque = torque * self._density * self._rotor.turning
        memory.energy += step.duration * self._shaft_power(memory.thrust / self.fan.thrust)
        self.switch.look(step.end)
        memory.flow_rate = self._disk.axial_speed() * self.fan.area
        rotor_flow = self._rotor_flow()
        memory.gain = self._control.next_gain(memory.gain, rotor_flow, step.duration, ramping=share < 1)
        if share == 1:
            memory.time_at_full_load += step.duration
            weight = -math.expm1(-step.duration / _SETTLING_TIME)
            memory.mean_thrust_ratio += weight * (memory.thrust / self.fan.thrust - memory.mean_thrust_ratio)
            if memory.time_at_full_load >= _SETTLING_TIME:
                ratios = memory.worst_thrust_ratio, memory.mean_thrust_ratio
                memory.worst_thrust_ratio = max(ratios, key=lambda ratio: abs(ratio - 1))
                memory.judged_time += step.duration
                if self._control.is_capped(memory.gain, rotor_flow):
                    memory.capped_time += step.duration

    def leap(self, step: Step) -> None:
        running = step.duration * self.switch.share_of(step)
        self._memory.leapt_time += running
        self._memory.energy += running * self._shaft_power(self._memory.mean_thrust_ratio)
        super().leap(step)

    def _shaft_power(self, thrust_ratio: float) -> float:
        """By the fan laws."""
        return float(self.fan.power * max(thrust_ratio, 0.0) ** 1.5)

    def _rotor_flow(self) -> float:
        area = self.fan.area
        thrust = self._memory.thrust / self._density
        return area * rotor_speed(self._memory.flow_rate / area, thrust, self._disk.effective_area, area)

    def figures(self, time: float) -> dict[str, Any]:
        fan = self.fan
        memory = self._memory
        thrust_coefficient, torque_coefficient = fan.coefficients(memory.thrust, memory.torque, self._density)
        return {
            "name": fan.name,
            "flow_rate": memory.flow_rate,
            "rotor_flow": self._rotor_flow(),
            "thrust": memory.thrust,
            "torque": memory.torque,
            "power": memory.thrust * self._rotor_flow() / fan.area,
            "bearing": self.bearing(time),
            "running_time": self.running_time(time),
            "energy": memory.energy,
            "fuel_litres": memory.energy / 3.6e6 * fan.litres_per_kwh,
            "thrust_coefficient": thrust_coefficient,
            "torque_coefficient": torque_coefficient,
            "capped_time": memory.capped_time,
        }

    def warnings(self) -> Iterator[str]:
        fan = self.fan
        memory = self._memory
        excess = memory.worst_thrust_ratio - 1
        if abs(excess) > _THRUST_MARGIN and fan.control != "thrust":
            yield (
                f"{fan.name}: control: {fan.control} needed {abs(excess):.0%} "
                f"{'more' if excess > 0 else 'less'} thrust than the machine's {fan.thrust / 1e3:.3g} kN, so this is "
                "not the real machine's jet. Use finer cells, or control: thrust."
            )
        if memory.capped_time > _CAPPED_SHARE * memory.judged_time:
            cap = "its cap, controller.max_gain," if fan.control == "adaptive" else "the cap of its gain"
            yield (
                f"{fan.name}: control: {fan.control} sat on {cap} for {memory.capped_time / memory.judged_time:.0%} of "
                "its time at full load, and was then not controlling. Use finer cells, or control: thrust."
            )

    def save(self) -> dict[str, Any]:
        return asdict(self._memory) | self.switch.save()

    def restore(self, saved: dict[str, Any]) -> None:
        self._memory = _Memory(**{name: saved[name] for name in saved.keys() & asdict(self._memory).keys()})
        self.switch.restore(saved)

    def continues(self, earlier: Case) -> bool:
        """One that starts, turns and is controlled as before runs on, though its tilt or its power may be new."""
        keys = "name", "position", "sweep", "bearing", "ramp", "control"
        return any(keeps_its_schedule(self.fan, each, *keys) for each in earlier.fans)

    def take_over(self, saved: dict[str, Any]) -> None:
        """Its fuel, and the judging of its controller, start anew."""
        self.restore(saved | {"energy": 0.0, "worst_thrust_ratio": 1.0, "judged_time": 0.0, "capped_time": 0.0})
