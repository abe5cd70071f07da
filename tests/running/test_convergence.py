import pytest

from frostfan import InputError
from setups import write_case
from weather.records import ask


def test_finer_meshes_bring_the_disks_flow_toward_the_data_sheets(capsys):
    coarse, fine = ask(capsys, "converge", write_case(), "--cells", "3,2")
    assert (coarse["spacing"], fine["spacing"]) == (3.1, 2.1)
    flows = [row["figures"]["fans.0.flow_rate"] for row in (coarse, fine)]
    assert flows[0] < flows[1] < 308
    assert coarse["errors"]["fans.0.flow_rate"] == pytest.approx(flows[0] / flows[1] - 1)


def test_one_mesh_is_refused(capsys):
    with pytest.raises(InputError, match="two or more different counts"):
        ask(capsys, "converge", write_case(), "--cells", "3,3")
