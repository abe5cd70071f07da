"""All that a researcher's own file, loaded with --plugin, needs. These names are public; their homes are not."""

from frostfan_kernels.sources import Supply

from .devices.fans.rotors import Rotor
from .flow.process import Process, Step
from .registry import rotor, source

__all__ = ["Process", "Rotor", "Step", "Supply", "rotor", "source"]
