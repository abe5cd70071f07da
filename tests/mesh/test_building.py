import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frostfan import load_case
from frostfan.mesh import build_mesh
from setups import small_case


def test_box_has_the_mesh_that_the_benchmark_defines():
    mesh = build_mesh(load_case("box"))
    assert mesh.shape == (96, 96, 32)
    np.testing.assert_allclose(mesh.x.widths, 1.5)
    growth = mesh.z.widths[1:] / mesh.z.widths[:-1]
    np.testing.assert_allclose(growth, growth[0])
    assert (mesh.z.widths[0], mesh.z.faces[-1]) == (0.5, 40)


@settings(max_examples=60)
@given(
    positions=st.lists(st.integers(-29, 29), min_size=1, max_size=4, unique=True),
    core=st.floats(5, 200),
    stretch=st.floats(1.01, 1.3),
)
def test_spacing_holds_near_every_fan_and_cells_grow_no_faster_than_asked(positions, core, stretch):
    fans = [{"position": [10.0 * x, 0]} for x in positions]
    case = small_case("domain.x=[-300, 300]", f"mesh.core={core}", f"mesh.stretch={stretch}", fans=fans)
    x = build_mesh(case).x
    near = np.abs(x.centres[:, None] - 10.0 * np.array(positions)).min(axis=1) < core
    assert (x.faces[0], x.faces[-1]) == (-300, 300)
    np.testing.assert_allclose(x.widths[near], 2)
    assert np.abs(np.diff(np.log(x.widths))).max() <= np.log(max(stretch, 1.11)) + 1e-9


def test_beyond_the_core_cells_grow_nearly_as_fast_as_asked():
    widths = build_mesh(small_case("domain.x=[-300, 300]", "mesh.core=20", "mesh.stretch=1.05")).x.widths
    growth = widths[-20:] / widths[-21:-1]
    assert 1.045 < growth.min() <= growth.max() <= 1.05


def test_layers_that_just_fill_the_height_are_uniform():
    assert build_mesh(small_case("mesh.first_layer=2", "mesh.layers=15")).z.widths == pytest.approx(2)


def test_a_draft_with_trees_has_the_layers_of_the_standard_mesh():
    trees = "blocks=[{outline: [[0, 0], [50, 0], [0, 50]], height: 3}]"
    bare, planted, standard = (load_case("demo", each).mesh for each in ([], [trees], ["mesh=standard"]))
    assert bare.first_layer > planted.first_layer == standard.first_layer
    assert planted.spacing == bare.spacing
