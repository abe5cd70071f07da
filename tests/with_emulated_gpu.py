"""The frostfan command, on the emulated GPU."""

import sys

from frostfan.cli import main
from frostfan_kernels.backends.gpu import GpuBackend
from gpu import emulator

sys.modules |= emulator.modules()
GpuBackend.few_cells = 1000  # so that small meshes, too, overlap their halos and share their coarse levels
main()
