"""What every benchmark uses: a way to run its bundled case, and to read its fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field

from ..case.bundled import VERIFICATION
from ..case.loading import load_case
from ..flow.clock import to_ticks
from ..flow.effect import Effect
from ..flow.process import Step
from ..mesh import build_mesh
from ..parallel.block import Block
from ..parallel.communicator import Communicator
from ..parallel.decomposition import decompose
from ..running.backends import BackendName, choose_backend
from ..simulation import Simulation


@dataclass(frozen=True)
class Trial:
    quick: bool = False
    backend: BackendName = "auto"
    threads: int | None = None
    data: Path | None = None  # the folder of outside files
    figure: Figure = field(default_factory=lambda: Figure(figsize=(8, 3.2), layout="constrained"))

    def simulation(self, name: str, overrides: Sequence[str] = (), extras: Sequence[Effect] = ()) -> Simulation:
        """Of the bundled case, on this process alone. `steps` starts it."""
        case = load_case(VERIFICATION / f"{name}.yaml", overrides)
        comm = Communicator()
        mesh = build_mesh(case)
        backend, _ = choose_backend(self.backend, case.numerics.precision, self.threads, comm)
        return Simulation(case, mesh, Block(backend, comm, decompose(case, mesh, 1)), extras)


def steps(simulation: Simulation) -> Iterator[Step]:
    """From the start to the case's end."""
    simulation.start()
    end = to_ticks(simulation.case.time.end)
    while simulation.tick < end:
        yield simulation.step_toward(end)


def finished(simulation: Simulation) -> Simulation:
    for _ in steps(simulation):
        pass
    return simulation


def values(simulation: Simulation, of: Field) -> Array:
    """Indexed [z, y, x]."""
    return simulation.block.backend.read(of).astype(float)


def lines(axis: str, faces: Array) -> str:
    """The override that gives these grid lines."""
    return f"mesh.lines.{axis}={faces.tolist()}"


def toward_both_ends(cells: int, strength: float) -> Array:
    """Faces from 0 to 1; the cells at the ends are 1 − strength times the mean."""
    even = np.linspace(0, 1, cells + 1)
    return np.asarray(np.round(even - strength * np.sin(2 * np.pi * even) / (2 * np.pi), 12))
