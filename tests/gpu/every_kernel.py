"""Bind every kernel that exists, as the product itself binds them."""

import importlib
import pkgutil

import frostfan_kernels
from frostfan import load_case
from frostfan.case.bundled import SELF_TEST
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.language import KERNELS
from setups import idle_recorder, simulation_of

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
    ["air.wind={speed: 1}"],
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
        simulation = simulation_of(load_case(SELF_TEST, overrides), backend)
        flow = simulation.flow
        backend.signed |= {id(field.storage) for field in (*flow.velocity, flow.active.cells, flow.fast.cells)}
        idle_recorder(simulation)
    for module in pkgutil.walk_packages(frostfan_kernels.__path__, "frostfan_kernels."):
        importlib.import_module(module.name)
    assert {program.name for program in backend.bound} == {name for name in KERNELS if not name.startswith("_")}
    return backend
