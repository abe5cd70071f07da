import numpy as np
import pytest

from frostfan import load_case
from frostfan.flow.metrics import grid_on
from frostfan.mesh import build_mesh
from frostfan.numerics.multigrid import Multigrid
from frostfan.parallel.halo import Bounded, Halo
from frostfan_kernels.language import Scalar
from frostfan_kernels.pressure import correct_flow, divergence
from setups import block_for, small_case


def residuals(case, flow="rough", variable=False):
    """The divergence's rms, over its first value, as cycles take it out of some velocity."""
    mesh = build_mesh(case)
    block, random = block_for(case, mesh), np.random.default_rng(0)
    backend, grid, velocity = block.backend, grid_on(block, mesh), block.vector()
    x, y, z = (np.linspace(0, 1, n, endpoint=False, dtype=np.float32) for n in mesh.shape)
    x, y, z = x[None, None], y[None, :, None], z[:, None, None]
    for along, axis, field in zip((x, y, z), mesh.axes, velocity, strict=True):
        shapes = {
            "rough": lambda: random.standard_normal(mesh.shape[::-1], np.float32),
            "smooth": lambda along=along: np.sin(np.pi * along) * np.cos(2 * x + 3 * y + z),
            "jet": lambda: np.exp(-((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.3) ** 2) / 0.02**2),
        }
        backend.write(field, shapes[flow]() * (axis.periodic or along > 0))
    mobility = block.vector() if variable else None
    for field in mobility or ():
        backend.write(field, 1 / (1 + 9 * np.exp(-((x - 0.5) ** 2 + (y - 0.4) ** 2 + (z - 0.3) ** 2) / 0.03)))
    multigrid = Multigrid(block, mesh, block.vector(), mobility)
    multigrid.coarsen_mobility()
    find = block.bind(
        divergence(grid, velocity, None, multigrid.source), after=Halo(block, list(map(Bounded, velocity)))
    )
    call = correct_flow(grid, multigrid.potential, mobility, None, None, Scalar(), velocity, block.field())
    correct, sizes = block.bind(call, after=Halo(block, [Bounded(multigrid.potential)])), []
    while len(sizes) < 20 and (not sizes or sizes[-1] > 1e-4 * sizes[0]):
        find()
        sizes.append(float(np.sqrt(np.mean(backend.read(multigrid.source) ** 2, dtype=float))))
        multigrid.cycle()
        correct()
    return np.array(sizes) / sizes[0]


def assert_each_cycle_cuts_threefold(sizes):
    assert sizes[-1] <= 1e-4
    assert (sizes[:-1] / sizes[1:]).min() >= 3, sizes


def uniform(nx, ny, nz, *overrides):
    domain = {"x": [0, nx], "y": [0, ny], "height": nz}
    return small_case(*overrides, domain=domain, mesh={"spacing": 1, "first_layer": 0.5, "layers": nz}, fans=[])


@pytest.mark.parametrize("flow", ["rough", "smooth"])
def test_the_cycle_count_does_not_grow_with_the_mesh(flow):
    cycles = [len(residuals(uniform(n, n, n // 2), flow)) - 1 for n in (16, 32, 64, 128)]
    assert cycles[-1] <= cycles[-2] <= 5, cycles


@pytest.mark.parametrize("shape", [(13, 17, 19), (97, 61, 11), (65, 33, 8), (3, 127, 5), (50, 1, 20), (1, 1, 9)])
@pytest.mark.parametrize("sides", ["slip", "periodic"])
def test_any_cell_counts_converge(shape, sides):
    assert_each_cycle_cuts_threefold(residuals(uniform(*shape, f"boundaries.sides={sides}")))


@pytest.mark.parametrize("flow", ["rough", "smooth", "jet"])
def test_the_thesis_mesh_converges_in_single_precision(flow):
    assert_each_cycle_cuts_threefold(residuals(load_case("thesis"), flow))


def test_a_tenfold_change_of_mobility_converges():
    assert_each_cycle_cuts_threefold(residuals(uniform(47, 38, 20), variable=True))
