"""The stand-in is strict enough to catch faults, and the backend asks little of the bus."""

import numpy as np
import pytest

from frostfan import load_case
from frostfan.case.bundled import SELF_TEST
from frostfan.flow.multigrid import Multigrid
from frostfan.mesh import build_mesh
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.language import Box, Layout, X, per_cell
from setups import block_for, idle_recorder, simulation_of, steps_until

SCALE = (
    'extern "C" __global__ void __launch_bounds__(4, 1) scale(float* values, float by) { values[threadIdx.x] *= by; }'
)


def test_it_refuses_what_would_go_wrong_on_a_gpu(emulated):
    cupy = emulated.modules()["cupy"]
    kernel, values, two = cupy.RawKernel(SCALE, "scale"), cupy.zeros(4, np.float32), np.float32(2)
    kernel.compile()
    values.set(np.ones(4, np.float32))
    kernel((1,), (4,), (values, two))
    assert values.get().tolist() == [2, 2, 2, 2]
    faults = [
        lambda: kernel((1,), (4,), (values, 2.0)),
        lambda: kernel((1,), (4,), (values,)),
        lambda: kernel((1,), (4,), (np.ones(4, np.float32), two)),
        lambda: kernel((1,), (4,), (cupy.zeros(4, np.float64), two)),
        lambda: kernel((0,), (4,), (values, two)),
        lambda: kernel((1,), (8,), (values, two)),
        lambda: kernel([1], (4,), (values, two)),
        lambda: np.asarray(values),
        lambda: np.ones(4) + values,
        lambda: values.set(np.ones(4)),
    ]
    for fault in faults:
        with pytest.raises((TypeError, ValueError)):
            fault()


@per_cell
def _racy(cell, field):
    field[cell] = field[cell.previous(X)] + 1.0


def test_a_race_between_threads_shows(emulated):
    def outcome():
        backend = GpuBackend()
        field = backend.field(Layout.with_halos(Box.of_shape(64, 2, 2)))
        backend.bind(_racy(field), field.layout.box)()
        return backend.read(field)

    assert not np.array_equal(outcome(), outcome())


def test_ranks_on_a_node_take_its_gpus_in_turn(emulated):
    assert [GpuBackend(rank_on_node=rank).device.id for rank in range(4)] == [0, 1, 0, 1]


def test_only_a_few_numbers_cross_the_bus_between_outputs(emulated):
    simulation = simulation_of(load_case(SELF_TEST), GpuBackend())
    recorder = idle_recorder(simulation)
    recorder.start()
    emulated.counts.clear()
    emulated.largest_transfer.clear()
    for step in steps_until(simulation, 0.5):
        recorder.after_step(step)
    assert 0 < emulated.largest_transfer["to_host"] <= 12 * 8
    assert emulated.counts["to_host_bytes"] / simulation.counts.steps < 1000


def test_multigrids_coarse_levels_are_one_launch(emulated):
    case = load_case("box")
    mesh = build_mesh(case)
    block = block_for(case, mesh, GpuBackend())
    cycle = Multigrid(block, mesh, block.vector()).cycle
    emulated.counts.clear()
    cycle()
    assert len(cycle.tasks) == 6 * 7 + 1
    assert emulated.counts["launches"] == 3 * 6  # three levels are large; the last restriction joins the rest
