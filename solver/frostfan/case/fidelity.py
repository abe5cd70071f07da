"""What `fidelity` stands for: the defaults of the closure, the convection scheme and the eddies of rotors and wind."""

from frostfan_kernels.deardorff import SMAGORINSKY_CONSTANT

from .air import Turbulence
from .schema import Case

NEUTRAL_PRANDTL = 0.7
_ROTOR_TURBULENCE = 0.2
_COURANT_IN_EDDIES = 2.0  # a longer step would damp those that the wind carries along


def with_fidelity(case: Case) -> Case:
    turbulence = _with_constants(case.turbulence)
    numerics = case.numerics
    is_resolved = case.fidelity == "resolved"
    if is_resolved or turbulence.model == "stable":  # the third order damps the eddies that carry a jet's heat
        numerics = numerics.with_defaults(convection="fifth-order")
    if is_resolved and case.air.wind and turbulence.resolves_eddies:
        turbulence = turbulence.with_defaults(inflow_eddies=bool(case.boundaries.open_axes))
        numerics = numerics.with_defaults(courant=_COURANT_IN_EDDIES)
    # The plain closures stand for other codes' plain disks.
    intensity = _ROTOR_TURBULENCE if turbulence.carries_energy else 0.0
    fans = tuple(fan.with_defaults(turbulence=intensity) for fan in case.fans)
    return case.model_copy(update={"turbulence": turbulence, "numerics": numerics, "fans": fans})


def _with_constants(settings: Turbulence) -> Turbulence:
    if settings.model == "stable":  # as Deardorff (1980) has them
        return settings.with_defaults(constant=round(SMAGORINSKY_CONSTANT, 3), prandtl=0.333)
    return settings.with_defaults(constant=0.17, prandtl=NEUTRAL_PRANDTL)
