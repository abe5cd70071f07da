"""What the CPU's code does in its own way: fluxes handed on between cells, and exp and log."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.backends.cpu.sharing import early_axes
from frostfan_kernels.language import AXES, Box, Layout, X, Y, Z, exp, log, per_cell, sqrt, total


@per_cell
def _net_flux(cell, source, lines, result):
    def flux(face, axis):
        low, high = source[face.previous(axis)], source[face]
        return sqrt(low * low + high * high + 1.0) * lines[axis][face]

    net = total(flux(cell.next(axis), axis) - flux(cell, axis) for axis in AXES)
    cell.add_to("sum", net)
    cell.keep_max("max", net)
    result[cell] = net


@per_cell
def _apply(cell, function, source, result):
    result[cell] = function(source[cell])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@given(shape=st.tuples(st.integers(2, 70), st.integers(1, 40), st.integers(1, 12)), threads=st.integers(1, 2))
def test_fluxes_that_are_handed_on_match_numpy_and_stay_in_the_box(dtype, shape, threads):
    backend = CpuBackend(dtype, threads)
    layout = Layout.with_halos(Box.of_shape(*shape), 2)
    source, result = backend.field(layout), backend.field(layout)
    random = np.random.default_rng(1)
    padded = random.normal(size=[n + 2 for n in shape[::-1]]).astype(dtype)
    backend.write(source, padded, Box((-1, -1, -1), tuple(n + 1 for n in shape)))
    weights = [random.uniform(size=n + 1) for n in shape]
    lines = [backend.line(axis, np.pad(weights[axis], 2), 2) for axis in AXES]
    launch = backend.bind(_net_flux(source, lines, result), layout.box)
    launch()

    wanted = 0
    for axis in AXES:
        along = np.moveaxis(padded, 2 - axis, -1)[1:-1, 1:-1]
        flux = np.sqrt(along[..., :-1] ** 2 + along[..., 1:] ** 2 + 1) * weights[axis]
        wanted = wanted + np.moveaxis(np.diff(flux), -1, 2 - axis)
    assert early_axes(launch.call.program) == {X, Y, Z}
    np.testing.assert_allclose(backend.read(result), wanted, atol=100 * np.finfo(dtype).eps)
    np.testing.assert_allclose(launch.totals(), [wanted.sum(), wanted.max()], rtol=1e-4, atol=1e-3)
    assert np.count_nonzero(result.storage) == np.count_nonzero(backend.read(result))


def in_single_precision(function, values):
    backend = CpuBackend(np.float32)
    layout = Layout.packed(len(values), 1, 1)
    source, result = backend.field(layout), backend.field(layout)
    backend.write(source, values)
    backend.bind(_apply(function, source, result), layout.box)()
    return backend.read(result).ravel()


@pytest.mark.parametrize(
    ("ours", "numpys", "values"),
    [
        (exp, np.exp, np.linspace(-87, 88, 100_001)),
        (log, np.log, np.geomspace(1e-37, 1e38, 100_001)),
        (log, np.log, np.linspace(0.5, 2, 100_001)),
    ],
)
def test_exp_and_log_are_right_to_the_last_digits(ours, numpys, values):
    values = values.astype(np.float32)
    np.testing.assert_allclose(in_single_precision(ours, values), numpys(values.astype(float)), rtol=3e-7)


def test_exp_and_log_at_the_ends_of_their_ranges():
    values = [-np.inf, -1e30, -200, 0, 1e30, np.inf, np.nan]
    np.testing.assert_array_equal(in_single_precision(exp, values), [0, 0, 0, 1, np.inf, np.inf, np.nan])
    values = [-1, 0, 1, np.inf, np.nan]
    np.testing.assert_array_equal(in_single_precision(log, values), [np.nan, -np.inf, 0, np.inf, np.nan])
