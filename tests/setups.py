"""Small cases, and ways to run them."""

import io
import json
import os
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml

from frostfan import load_case, run
from frostfan.cli.app import app
from frostfan.clusters.doctor import mpi_launcher
from frostfan.flow.clock import to_ticks
from frostfan.mesh import build_mesh
from frostfan.parallel.block import Block
from frostfan.parallel.communicator import Communicator
from frostfan.parallel.decomposition import decompose
from frostfan.simulation import Simulation
from frostfan_kernels.backends.cpu import CpuBackend

SMALL = """\
domain: {x: [-32, 32], y: [-32, 32], height: 30}
mesh: {spacing: 2, first_layer: 0.6, layers: 16}
air:
  temperature: {profile: log}
fans:
  - machine: orchard-rite-2700
    ramp: 2
time: {end: 4}
output: {every: 2}
"""

# For tests of what is done with a run, where the flow itself is of little interest.
TINY = """\
site: {origin: {longitude: 4, latitude: 51}}
domain: {x: [-16, 16], y: [-16, 16], height: 16}
mesh: {spacing: 4, first_layer: 1, layers: 6}
air:
  temperature: {profile: log}
fans:
  - {machine: orchard-rite-2700, ramp: 1, tilt: 45}
time: {end: 2}
output: {every: 1, probes: [{name: mast, position: [0, 5]}]}
"""

CONVERGED = {"precision": "double", "iteration_tolerance": 1e-5, "divergence_tolerance": 1e-9, "max_iterations": 300}
NEUTRAL = {"temperature": {"profile": "linear"}}


def write_case(text=SMALL, name="orchard.yaml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def small_case(*overrides, **sections):
    """The small fan case, with whole sections replaced and then keys overridden."""
    with tempfile.TemporaryDirectory() as folder:
        text = yaml.safe_dump(yaml.safe_load(SMALL) | sections)
        return load_case(write_case(text, f"{folder}/small.yaml"), overrides)


def tiny_case(*overrides):
    """From a file in the current folder, which is where it looks for others."""
    return load_case(write_case(TINY, "tiny.yaml"), overrides)


def write_ground(rise=0, name="ground.asc"):
    """A plane under the tiny case, which rises eastward by this many metres in 40."""
    row = f"{100 - rise} 100 {100 + rise}\n"
    return write_case("ncols 3\nnrows 3\nxllcorner -60\nyllcorner -60\ncellsize 40\n" + 3 * row, name)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("[!.]*") if path.is_file()}


def block_for(case, mesh, backend=None):
    backend = backend or CpuBackend(np.float32 if case.numerics.precision == "single" else np.float64)
    return Block(backend, Communicator(), decompose(case, mesh, 1))


def simulation_of(case, backend=None, velocity=(), temperature=None, mesh=None):
    mesh = mesh or build_mesh(case)
    simulation = Simulation(case, mesh, block_for(case, mesh, backend))
    for axis, distribution in enumerate(velocity):
        simulation.flow.velocity.set(axis, distribution)
    if temperature:
        simulation.flow.temperature.set(temperature)
    simulation.start()
    return simulation


def steps_until(simulation, time):
    while simulation.tick < to_ticks(time):
        yield simulation.step_toward(to_ticks(time))


def advance(simulation, time):
    list(steps_until(simulation, time))
    return simulation


def run_without_page(case, folder=None, **how):
    """Drawing the page takes longer than most of these runs."""
    return run(case, folder, report=False, **how)


def values(simulation, name):
    """u, v, w, pressure, or a scalar by its name, indexed [z, y, x]."""
    fields = simulation.stored_fields()
    return simulation.block.backend.read(fields.get(name) or fields[f"scalar_{name}"])


def command(*arguments, ranks=1, emulated_gpu=False):
    program = [str(Path(__file__).with_name("with_emulated_gpu.py"))] if emulated_gpu else ["-m", "frostfan"]
    launcher = [mpi_launcher(), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, sys.executable, *program, *map(str, arguments)]


def frostfan(*arguments, status=0, env=None, **how):
    done = subprocess.run(command(*arguments, **how), capture_output=True, text=True, timeout=600, env=env)
    assert done.returncode == status, done.stderr
    return done


def ask(*arguments):
    """A command's JSON, from this process, which has most of the libraries and kernels loaded."""
    with redirect_stdout(io.StringIO()) as printed:
        app([*map(str, arguments), "--json"], standalone_mode=False)
    return json.loads(printed.getvalue())


def summary_of(*arguments, **how):
    if not how:
        return ask("run", *arguments, "--no-report")
    return json.loads(frostfan("run", *arguments, "--json", "--no-report", **how).stdout)


def settings(*overrides):
    return [word for override in overrides for word in ("--set", override)]


def stored_fields(folder):
    with h5py.File(Path(folder, "checkpoint.h5")) as file:
        return {name: field[:] for name, field in file["fields"].items()}


def assert_same_fields(folder, other, tolerance=0.0):
    """The tolerance is relative to each field's largest value."""
    ours, theirs = stored_fields(folder), stored_fields(other)
    assert ours.keys() == theirs.keys()
    for name, field in ours.items():
        np.testing.assert_allclose(field, theirs[name], rtol=0, atol=tolerance * np.abs(field).max(), err_msg=name)


def shared_file(name):
    """Other people's data is kept beside the project, or in the folder that FROSTFAN_DATA names."""
    path = Path(os.environ.get("FROSTFAN_DATA") or Path(__file__).parents[2] / "shared", name)
    if not path.exists():
        pytest.skip(f"{name} is other people's data, and is not here")
    return path
