"""The stand-in is strict enough to catch faults, and the backend asks little of the bus."""

from contextlib import suppress

import numpy as np
import pytest

from frostfan import load_case
from frostfan.case.bundled import SELF_TEST
from frostfan.mesh import build_mesh
from frostfan.numerics.multigrid import Multigrid
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.language import Box, Layout, Scalar, X, per_cell
from setups import block_for, simulation_of, steps_until, tiny_case
from suite.running import idle_recorder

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


def test_a_capture_records_without_running_and_refuses_what_cuda_does(emulated):
    cupy = emulated.modules()["cupy"]
    kernel, values, stream = cupy.RawKernel(SCALE, "scale"), cupy.zeros(4, np.float32), cupy.cuda.Stream()
    values.set(np.ones(4, np.float32))

    def captured(work):
        with stream:
            stream.begin_capture()
            with suppress(RuntimeError):
                work()
            return stream.end_capture()

    graph = captured(lambda: kernel((1,), (4,), (values, np.float32(2))))
    assert values.get().tolist() == [1, 1, 1, 1]
    graph.launch()
    assert values.get().tolist() == [2, 2, 2, 2]
    for work in (values.get, lambda: values.set(np.ones(4, np.float32)), cupy.cuda.Device(0).synchronize, graph.launch):
        with pytest.raises(RuntimeError, match="CaptureInvalidated"):
            captured(work)
    with pytest.raises(RuntimeError, match="default"):
        cupy.cuda.Stream(null=True).begin_capture()
    spare = [cupy.zeros(4, np.float32)]
    with pytest.raises(RuntimeError, match="freed"):
        captured(lambda: kernel((1,), (4,), (spare.pop(), np.float32(2)))).launch()


@per_cell
def _add_scalar(cell, amount, field):
    field[cell] = 2.0 * field[cell] + amount


def test_each_launch_in_a_graph_has_the_scalars_of_its_own_moment(emulated):
    backend, amount, expected = GpuBackend(), Scalar(), 0
    field = backend.field(Layout.packed(1, 1, 1))
    launch = backend.bind(_add_scalar(amount, field), field.layout.box)
    for amounts in ((1, 2), (3, 4), (5, 6), (7, 8)):
        emulated.counts.clear()
        for amount.value in amounts:
            launch()
            expected = 2 * expected + amount.value
        backend.submit()
    assert (emulated.counts["launches"], emulated.counts["host_calls"]) == (2, 2)  # the scalars, and one graph
    assert backend.read(field).item() == expected


@per_cell
def _racy(cell, field):
    field[cell] = field[cell.previous(X)] + 1.0


def test_a_race_between_threads_shows(emulated):
    def outcome():
        backend = GpuBackend()
        field = backend.field(Layout.with_halos(Box.of_shape(64, 2, 2), 2))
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
        recorder.diagnostics.after_step(step)
    assert 0 < emulated.largest_transfer["to_host"] <= 32 * 8
    assert emulated.counts["to_host_bytes"] / simulation.counts.steps < 1000


@pytest.mark.parametrize("fans", [1, 3])
def test_a_step_waits_four_times_at_most_however_many_fans_and_open_sides_it_has(emulated, fans):
    towers = ", ".join(f"{{position: [{9 * n - 9}, 0], control: adaptive}}" for n in range(fans))
    simulation = simulation_of(tiny_case(f"fans=[{towers}]", "time.step=0.05"), GpuBackend())
    for _ in steps_until(simulation, 0.3):
        last = emulated.counts.copy()
        emulated.counts.clear()
    assert last["to_host"] <= 4
    assert last["host_calls"] <= 12 < last["launches"]


def test_multigrids_coarse_levels_are_one_launch(emulated):
    case = load_case("box")
    mesh = build_mesh(case)
    block = block_for(case, mesh, GpuBackend())
    cycle = Multigrid(block, mesh, block.vector()).cycle
    emulated.counts.clear()
    cycle()
    block.backend.submit()
    assert len(cycle.tasks) == 6 * 7 + 1
    assert emulated.counts["launches"] == 3 * 6  # three levels are large; the last restriction joins the rest
