import pytest

from frostfan import InputError
from setups import ask, write_case


def test_finer_meshes_bring_the_disks_flow_toward_the_data_sheets():
    coarse, fine = ask("converge", write_case(), "--cells", "3,2")
    assert (coarse["spacing"], fine["spacing"]) == (3.1, 2.1)
    flows = [row["figures"]["fans.0.flow_rate"] for row in (coarse, fine)]
    assert flows[0] < flows[1] < 308
    assert coarse["errors"]["fans.0.flow_rate"] == pytest.approx(flows[0] / flows[1] - 1)


def test_one_mesh_is_refused():
    with pytest.raises(InputError, match="two or more different counts"):
        ask("converge", write_case(), "--cells", "3,3")
