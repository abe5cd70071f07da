import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.language import Box, KernelError, Layout, Scalar, X, Y, Z, exp, per_cell, per_column, where

PRECISIONS = [np.float32, np.float64]


@per_cell
def _stencil(cell, source, line, scale, result):
    value = source[cell.next(X)] - source[cell.previous(Y)] * line[cell] + scale * source[cell.shift(Z, 2)]
    value = where(value > 0.0, value, exp(value))
    cell.add_to("sum", value)
    cell.keep_max("max", -value)
    result[cell] = value


@per_column
def _sums_from_both_ends(column, source, result):
    from_below, running = column.scratch(), column.carry()
    for cell in column.upward():
        from_below[cell] = so_far = running.last + source[cell]
        running.keep(so_far)
    for cell in column.downward():
        running.keep(so_far := running.last + source[cell])
        result[cell] = from_below[cell] * so_far


@per_cell
def _pick(cell, source, indices, result):
    result[cell] = source[cell.moved_to(X, indices[cell])]


def random_fields(backend, shape):
    layout = Layout.with_halos(Box.of_shape(*shape), 2)
    source, result = backend.field(layout), backend.field(layout)
    padded = np.random.default_rng(1).normal(size=[n + 4 for n in shape[::-1]]).astype(backend.dtype)
    backend.write(source, padded, Box((-2, -2, -2), tuple(n + 2 for n in shape)))
    return source, result, padded


@pytest.mark.parametrize("dtype", PRECISIONS)
@given(shape=st.tuples(st.integers(1, 40), st.integers(1, 5), st.integers(1, 5)))
def test_a_stencil_matches_numpy_and_stays_in_its_box(dtype, shape):
    backend = CpuBackend(dtype)
    source, result, padded = random_fields(backend, shape)
    line = np.arange(shape[X] + 4.0)
    launch = backend.bind(_stencil(source, backend.line(X, line, 2), Scalar(0.3), result), source.layout.box)
    launch()
    wanted = padded[2:-2, 2:-2, 3:-1] - padded[2:-2, 1:-3, 2:-2] * line[2:-2] + 0.3 * padded[4:, 2:-2, 2:-2]
    wanted = np.where(wanted > 0, wanted, np.exp(np.minimum(wanted, 0)))
    np.testing.assert_allclose(backend.read(result), wanted, atol=500 * np.finfo(dtype).eps)
    np.testing.assert_allclose(launch.totals(), [wanted.sum(), (-wanted).max()], rtol=1e-5, atol=1e-6)
    assert np.count_nonzero(result.storage) == np.count_nonzero(backend.read(result))


@pytest.mark.parametrize("dtype", PRECISIONS)
def test_column_passes_run_in_order_and_each_starts_its_carry_at_zero(dtype):
    backend = CpuBackend(dtype)
    source, result, padded = random_fields(backend, (19, 3, 7))
    backend.bind(_sums_from_both_ends(source, result), source.layout.box)()
    inner = padded[2:-2, 2:-2, 2:-2]
    np.testing.assert_allclose(backend.read(result), inner.cumsum(0) * inner[::-1].cumsum(0)[::-1], atol=1e-5)


@pytest.mark.parametrize("max_step", [0, 1, 2])
def test_index_lines_pick_the_cells_they_name(max_step):
    backend, random = CpuBackend(), np.random.default_rng(2)
    source, result, padded = random_fields(backend, (80, 2, 2))
    indices = random.integers(0, max_step + 1, 37).cumsum() if max_step else random.integers(0, 80, 37)
    box = Box.of_shape(37, 2, 2)
    backend.bind(_pick(source, backend.index_line(X, indices, max_step), result), box)()
    np.testing.assert_array_equal(backend.read(result, box), padded[2:-2, 2:-2, 2:-2][..., indices])


@given(shape=st.tuples(st.integers(1, 70), st.integers(1, 5), st.integers(1, 4)), share=st.floats(0, 1))
def test_a_guard_leaves_the_other_columns_untouched(shape, share):
    backend = CpuBackend()
    source, result, padded = random_fields(backend, shape)
    plane = backend.field(Layout.with_halos(source.layout.box, 2, plane=True))
    plane.storage[:] = share**3 - np.random.default_rng(3).random(len(plane.storage))
    backend.bind(_sums_from_both_ends(source, result).only_where(plane), source.layout.box)()
    inner = padded[2:-2, 2:-2, 2:-2]
    wanted = inner.cumsum(0) * inner[::-1].cumsum(0)[::-1] * (backend.read(plane) > 0)
    np.testing.assert_allclose(backend.read(result), wanted, atol=1e-5)
    assert np.count_nonzero(result.storage) == np.count_nonzero(wanted)


def test_results_and_sums_do_not_depend_on_the_thread_count():
    def outcome(threads):
        backend = CpuBackend(threads=threads)
        source, result, _ = random_fields(backend, (50, 41, 20))
        launch = backend.bind(_stencil(source, backend.line(X, np.ones(54)), Scalar(2), result), source.layout.box)
        launch()
        return backend.read(result).tobytes(), launch.totals().tolist()

    assert outcome(1) == outcome(2)


def test_a_program_holds_no_sizes_or_values():
    backend = CpuBackend()

    def program(shape, scale):
        source, result, _ = random_fields(backend, shape)
        return _stencil(source, backend.line(X, np.ones(50)), Scalar(scale), result).program

    assert program((3, 4, 5), 1.5) == program((30, 2, 9), -7)


def _branches(column, field):
    for cell in column.upward():
        field[cell] = 1.0 if field[cell] > 0.0 else 0.0


def _carries_a_value(column, field):
    for cell in column.upward():
        value = field[cell]
    for cell in column.downward():
        field[cell] = value


def _reads_a_neighbours_scratch(column, field):
    for cell in column.upward():
        field[cell] = column.scratch()[cell.next(X)]


@pytest.mark.parametrize("function", [_branches, _carries_a_value, _reads_a_neighbours_scratch])
def test_what_the_language_cannot_express_is_rejected(function):
    with pytest.raises(KernelError):
        per_column(function)(CpuBackend().field(Layout.packed(2, 2, 2)))
