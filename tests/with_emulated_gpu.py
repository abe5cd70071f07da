"""The frostfan command, on the emulated GPU."""

import sys

from frostfan.cli import main
from gpu import emulator

sys.modules |= emulator.modules()
main()
