"""Runs of the command, on the GPU or on the CPU, and how far apart they end."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import h5py
import numpy as np

from frostfan import open_results
from frostfan.results.datasets import Results

T = TypeVar("T")

TESTS = Path(__file__).parents[2] / "tests"


@dataclass(frozen=True)
class Trial:
    scratch: Path
    is_emulated: bool
    program: tuple[str, ...] = ("-m", "frostfan")

    def sized(self, real: T, emulated: T) -> T:
        """The stand-in is thousands of times slower than a card."""
        return emulated if self.is_emulated else real

    def attempt(
        self, case: str, overrides: Sequence[str], backend: str, folder: Path, launcher: Sequence[str] = ()
    ) -> subprocess.CompletedProcess:
        program = [str(TESTS / "with_emulated_gpu.py")] if self.is_emulated else self.program
        command = [*launcher, sys.executable, *program, "run", case, "-o", str(folder), "--backend", backend]
        command += ["--resume", "--no-report", *(f"--set={override}" for override in overrides)]
        return subprocess.run(command, capture_output=True, text=True)

    def run(
        self,
        case: str,
        overrides: Sequence[str],
        backend: str = "gpu",
        folder: Path | None = None,
        launcher: Sequence[str] = (),
    ) -> Results:
        folder = folder or self.new_folder()
        if (done := self.attempt(case, overrides, backend, folder, launcher)).returncode:
            sys.exit(f"{case} ended with status {done.returncode} on the {backend.upper()}:\n{done.stderr}")
        return open_results(folder)

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))


def largest_difference(ours: Results, theirs: Results) -> float:
    """Over all fields of their last states, each against its own largest value."""
    with h5py.File(ours.path / "checkpoint.h5") as one, h5py.File(theirs.path / "checkpoint.h5") as other:
        pairs = ((one["fields"][name][:], wanted[:]) for name, wanted in other["fields"].items())
        return float(np.max([np.abs(found - wanted).max() / (np.abs(wanted).max() or 1.0) for found, wanted in pairs]))
