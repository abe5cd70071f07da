"""Bind every kernel that exists, as the product itself binds them, and hold each on a GPU to the CPU."""

import importlib
import pkgutil
from dataclasses import replace

import numpy as np

import frostfan_kernels
from frostfan.case.bundled import SELF_TEST
from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.language import KERNELS, Call, Field, IndexLine, Line, Scalar

from .running import idle_recorder, simulation_on

TOLERANCES = {np.float32: 1e-4, np.float64: 1e-12}
VARIATIONS = [
    [],
    ["numerics.coupling=simple", "turbulence.model=smagorinsky", "fans.1={machine: two-blade, position: [6, -7]}"],
    [
        "site.terrain={slope: 0.1}",
        "boundaries={sides: open, top: {damping: 5}, ground: {soil: moist-clay}}",
        "air={temperature: {profile: log}, wind: {speed: 1}, dew_point: -3}",
        "blocks=[{outline: [[0, 0], [9, 0], [9, 9]], height: 3}]",
        "obstacles=[{line: [[0, 12], [9, 12]], height: 3}]",
        "plants=apple",
        "turbulence.model=k-epsilon",
    ],
    [
        "boundaries={sides: open}",
        "air.record={times: [0, 600], heights: [2], temperatures: [[2, 1]], speeds: [1, 2]}",
        "blocks=[{outline: [[0, 0], [9, 0], [9, 9]], height: 3}]",
        "sprinklers=[{outline: [[0, 0], [9, 0], [9, 9]], rate: 3 mm/h}]",
        "plants=apple",
    ],
    [
        "air.record={times: [0, 600], heights: [2], temperatures: [[2, 1]]}",
        "boundaries={sides: open}",
        "plants=apple",
        "time.leap=600",
    ],
    ["air.wind={speed: 1}"],
    ["air.wind={speed: 1}", "boundaries={sides: open}"],
    [
        "air.wind={speed: 1}",
        "boundaries={sides: open}",
        "fidelity=resolved",
        "output={volumes: true, statistics: true, heat_budget: 3}",
    ],
]


class NotingBackend(GpuBackend):
    """Keeps each distinct program's first call and box, and which fields may be negative."""

    def __init__(self, dtype):
        self.bound, self.signed = {}, set()
        super().__init__(dtype)

    def bind(self, call, box):
        self.bound.setdefault(call.program, (call, box))
        return super().bind(call, box)


def bind_every_kernel(dtype):
    """Fails when a kernel is added that no variation reaches."""
    backend = NotingBackend(dtype)
    for overrides in VARIATIONS:
        simulation = simulation_on(backend, SELF_TEST, overrides)
        flow = simulation.flow
        backend.signed |= {
            id(field.storage)
            for field in (
                *flow.velocity.faces,
                flow.columns.active.cells,
                flow.columns.fast.cells,
            )
        }
        idle_recorder(simulation)
    for name in (
        "copy",
        "poisson_residual",
        "scalar_residual",
        "relax",
    ):  # as ranks pack their halos, and do their rims
        call, box = next(bound for program, bound in backend.bound.items() if program.name == name)
        backend.side_by_side([backend.bind(call, box), backend.bind(call, box)])
    for module in pkgutil.walk_packages(frostfan_kernels.__path__, "frostfan_kernels."):
        importlib.import_module(module.name)
    unreached = {name for name in KERNELS if not name.startswith("_")} ^ {program.name for program in backend.bound}
    assert not unreached, unreached
    return backend


def errors_against_the_cpu(dtype) -> dict[str, float]:
    """By kernel, on random fields: the largest difference, over the sum of the value and its array's largest."""
    backend, cpu, random, errors = bind_every_kernel(dtype), CpuBackend(dtype), np.random.default_rng(0), {}
    for program, (call, box) in list(backend.bound.items()):
        _randomise(call, backend, random)
        storages = {
            id(each.storage): each.storage for each in call.arguments if isinstance(each, Field | Line | IndexLine)
        }
        copies = {key: cpu.stored(storage.get()) for key, storage in storages.items()}
        on_host = [
            replace(each, storage=copies[id(each.storage)]) if id(getattr(each, "storage", None)) in copies else each
            for each in call.arguments
        ]
        launches = backend.bind(call, box), cpu.bind(Call(program, tuple(on_host)), box)
        for launch in launches:
            launch()
        backend.submit()
        found = [_error(storage.get(), copies[key], abs(copies[key]).max()) for key, storage in storages.items()]
        if program.reductions:  # a sum gathers the round-off of many cells
            found.append(_error(*(launch.totals() for launch in launches), 1.0) / 10)
        errors[program.name] = float(np.max([errors.get(program.name, 0.0), *found]))
    return errors


def _randomise(call: Call, backend: NotingBackend, random: np.random.Generator) -> None:
    for argument in call.arguments:
        if isinstance(argument, Scalar):
            # Under 1, SIMPLE's boost of the diagonal would make its matrix singular.
            argument.value = random.uniform(0.2, 0.9) + (argument.value > 1)
        elif isinstance(argument, Field) or (isinstance(argument, Line) and not argument.storage.get().any()):
            least = -0.5 if id(argument.storage) in backend.signed else 0.05
            backend.upload(argument.storage, random.uniform(least, 1, argument.storage.shape).astype(backend.dtype))


def _error(ours, theirs, scale: float) -> float:
    """NaN on one side alone gives NaN."""
    differs = (ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))
    return float(np.max(np.abs(ours[differs] - theirs[differs]) / (np.abs(theirs[differs]) + scale), initial=0.0))
