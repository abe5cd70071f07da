"""All that a researcher's own file, loaded with --plugin, needs. These names are public; their homes are not."""

from frostfan_kernels.language import Scalar as Factor
from frostfan_kernels.sources import Supply

from .devices.fans.rotors import Rotor
from .diagnostics.contract import Diagnostic
from .diagnostics.variables import Figure, Variable
from .flow.process import Process, Step
from .registry import diagnostic, rotor, source

__all__ = [
    "Diagnostic",
    "Factor",
    "Figure",
    "Process",
    "Rotor",
    "Step",
    "Supply",
    "Variable",
    "diagnostic",
    "rotor",
    "source",
]
