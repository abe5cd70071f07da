"""The five control modes: how much thrust and torque a fan asks for.

Each mode remembers one number, its gain: the factor on the machine's loads or coefficients.
"""

import math

from ...case.fan import Fan

_GAIN_LIMITS = (0.1, 4.0)  # so that a flow or power that cannot be reached does not wind the gain up


class ThrustControl:
    """The machine's thrust and torque, whatever the flow."""

    follows_local_speed = False

    def __init__(self, fan: Fan, density: float) -> None:
        self.fan = fan
        self.density = density

    def loads(self, gain: float, loading_mean: float) -> tuple[float, float]:
        """Thrust in N and torque in N·m, before the ramp."""
        return gain * self.fan.thrust, gain * self.fan.torque

    def next_gain(self, gain: float, flow: float, duration: float, ramping: bool) -> float:
        return gain

    def is_capped(self, gain: float, flow: float) -> bool:
        """Whether it wants a gain that it may not have."""
        return gain in _GAIN_LIMITS


class PowerControl(ThrustControl):
    """Thrust times axial speed is the shaft power times the figure of merit; torque is the shaft's."""

    def loads(self, gain: float, loading_mean: float) -> tuple[float, float]:
        return gain * self.fan.thrust, self.fan.torque

    def next_gain(self, gain: float, flow: float, duration: float, ramping: bool) -> float:
        if ramping:
            return gain
        fan = self.fan
        thrust = fan.power * fan.figure_of_merit / max(flow / fan.area, fan.axial_speed / 2)
        return _limited(thrust / fan.thrust)


class CoefficientControl(ThrustControl):
    """Thrust = ½ρ Ct A V U and torque = ½ρ Cq A R V U (López Hermida 2025).

    V is the machine's axial speed, and U the disk's mean of the local one, clamped.
    """

    follows_local_speed = True

    def loads(self, gain: float, loading_mean: float) -> tuple[float, float]:
        fan = self.fan
        force = gain * 0.5 * self.density * fan.area * fan.axial_speed * loading_mean
        return force * fan.thrust_coefficient, force * fan.torque_coefficient * fan.radius


class AdaptiveControl(CoefficientControl):
    """The law of López Hermida (2025), with its smoothing remembered from step to step.

    Its blend of area and flow is left out, as it cannot act: the blend's weight is 0 inside the
    band, and its result is unused outside. With no integral action, the law only narrows the error.
    """

    def next_gain(self, gain: float, flow: float, duration: float, ramping: bool) -> float:
        settings = self.fan.controller
        if flow <= settings.min_flow:
            return 1.0
        ratio = self.fan.flow / flow  # area / flow, over its nominal value: the disk's area is exact
        wanted = min(ratio**2, settings.max_gain)
        in_band = settings.band[0] <= ratio <= settings.band[1]
        return gain + settings.new_weight * (wanted - gain) if in_band else wanted

    def is_capped(self, gain: float, flow: float) -> bool:
        settings = self.fan.controller
        return flow > settings.min_flow and (self.fan.flow / flow) ** 2 > settings.max_gain


class FlowControl(CoefficientControl):
    """Integral action on Ct and Cq. The flow goes as their square root, so its error decays in `response_time`."""

    def next_gain(self, gain: float, flow: float, duration: float, ramping: bool) -> float:
        if ramping:
            return gain
        share = -math.expm1(-duration / self.fan.controller.response_time)
        return _limited(gain * (self.fan.flow / max(flow, self.fan.flow / 2)) ** (2 * share))


def _limited(gain: float) -> float:
    return min(max(gain, _GAIN_LIMITS[0]), _GAIN_LIMITS[1])


CONTROLS: dict[str, type[ThrustControl]] = {
    "thrust": ThrustControl,
    "power": PowerControl,
    "coefficients": CoefficientControl,
    "adaptive": AdaptiveControl,
    "flow": FlowControl,
}
