"""Format 1 checkpoints have no checksum."""

from frostfan.results.checkpoint import _has_a_hole
from setups import run_without_page, small_case, stored_fields


def test_a_hole_in_a_checkpoint_that_has_no_checksum_is_found():
    """The stored ones are smaller than the least hole that a disk makes."""
    fields = stored_fields(run_without_page(small_case(), "run").path)
    assert not _has_a_hole(fields)
    fields["scalar_temperature"].ravel()[3000:5000] = 0
    assert _has_a_hole(fields)
