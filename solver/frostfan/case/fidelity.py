"""What `fidelity` stands for: the defaults of the closure, the convection scheme and the rotors' turbulence."""

from frostfan_kernels.deardorff import SMAGORINSKY_CONSTANT

from .air import Turbulence
from .schema import Case

NEUTRAL_PRANDTL = 0.7
_ROTOR_TURBULENCE = 0.2


def with_fidelity(case: Case) -> Case:
    turbulence = _with_constants(case.turbulence)
    numerics = case.numerics
    if case.fidelity == "resolved":
        numerics = numerics.with_defaults(convection="fifth-order")
        turbulence = turbulence.with_defaults(inflow_eddies=turbulence.resolves_eddies)
    # The plain closures stand for other codes' plain disks.
    intensity = _ROTOR_TURBULENCE if turbulence.carries_energy else 0.0
    fans = tuple(fan.with_defaults(turbulence=intensity) for fan in case.fans)
    return case.model_copy(update={"turbulence": turbulence, "numerics": numerics, "fans": fans})


def _with_constants(settings: Turbulence) -> Turbulence:
    if settings.model == "stable":  # as Deardorff (1980) has them
        return settings.with_defaults(constant=round(SMAGORINSKY_CONSTANT, 3), prandtl=0.333)
    return settings.with_defaults(constant=0.17, prandtl=NEUTRAL_PRANDTL)
