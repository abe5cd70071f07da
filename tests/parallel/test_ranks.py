"""With a real mpiexec."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from frostfan import load_case, open_results
from frostfan.case.bundled import SELF_TEST
from frostfan.clusters.doctor import mpi_launcher
from frostfan.mesh import build_mesh
from frostfan.parallel.communicator import Communicator
from frostfan.parallel.decomposition import decompose
from frostfan.parallel.world import own_cores, usable_cores
from setups import assert_same_fields, frostfan, settings, summary_of, write_case

# Large enough that interior work overlaps the exchange, and that a coarse level is shared.
OVERLAPPING = ["mesh.spacing=0.6", "mesh.core=17", "time.end=0.3", "boundaries.sides=periodic", "boundaries.north="]
PLOT = "outline: [[-9, -9], [9, -9], [0, 9]]"
RECORDED = [
    "air={record: {times: [-30, 9], heights: [2], temperatures: [[0, -1]], speeds: [1, 1], directions: [260, 80]}}",
    "boundaries={sides: open}",
    "time.spin_up=25",
    f"blocks=[{{{PLOT}, height: 3}}]",
    f"sprinklers=[{{{PLOT}, rate: 3 mm/h, thermostat: {{on_below: 0, bulb: wet}}}}]",
    "plants=apple",
]


def assert_same_outputs(folder, other, tolerance):
    assert_same_fields(folder, other, tolerance)
    ours, theirs = open_results(folder), open_results(other)
    with ours.fields as our_fields, theirs.fields as their_fields:
        for mine, wanted in ((our_fields, their_fields), (ours.series, theirs.series), (ours.probes, theirs.probes)):
            for name, values in wanted.items():
                np.testing.assert_allclose(mine[name], values, rtol=1e-6, atol=max(tolerance, 1e-7), err_msg=name)


@pytest.mark.parametrize(
    ("blocks", "overrides"),
    [
        ((1, 2), []),
        ((2, 1), []),
        ((3, 1), ["boundaries.west=", "boundaries.east=no-slip"]),
        ((2, 2), ["numerics.coupling=simple", "time.end=0.3"]),
        ((2, 2), OVERLAPPING),
        pytest.param((2, 2), RECORDED, marks=pytest.mark.thorough),
    ],
)
def test_any_cut_gives_the_fields_and_files_of_one_rank(blocks, overrides):
    common = [SELF_TEST, "--backend", "cpu", *settings("numerics.precision=double", "time.end=1.5", *overrides)]
    summary_of(*common, "-o", "one")
    summary = summary_of(*common, "-o", "many", *settings(f"parallel.blocks={list(blocks)}"), ranks=np.prod(blocks))
    assert summary["ranks"] == np.prod(blocks)
    assert_same_outputs("many", "one", 1e-9)


@pytest.mark.parametrize("ranks", [1, 2, 3, 5, 7, 12, 64, 144])
def test_blocks_cover_the_mesh_once(ranks):
    case = load_case("box")
    partition, covered = decompose(case, build_mesh(case), ranks), np.zeros((96, 96))
    for box in map(partition.box, range(ranks)):
        covered[box.start[0] : box.stop[0], box.start[1] : box.stop[1]] += 1
        assert box.size < 1.2 * 96 * 96 * 32 / ranks
    assert (covered == 1).all()


def test_ranks_that_share_cores_split_them():
    class Crowd(Communicator):
        def on_node(self, value):
            return [value] * 2

    assert own_cores(Communicator()) == len(usable_cores())
    assert own_cores(Crowd()) == max(1, len(usable_cores()) // 2)


@pytest.mark.parametrize(
    ("setting", "status", "message"),
    [
        ("fans.0.tillt=2", 2, "is not a known key"),
        ("parallel.blocks=[2, 2]", 2, "does not cut 32 × 32 columns among 3 ranks"),
        ("numerics.divergence_tolerance=1e-30", 3, "It is worst near"),
    ],
)
def test_a_shared_error_is_one_message_and_one_status(setting, status, message):
    assert frostfan("run", write_case(), "--set", setting, ranks=3, status=status).stderr.count(message) == 1


def test_an_error_on_one_rank_ends_them_all():
    script = """
import os
from frostfan.cli import main
from frostfan.numerics.solver import Solver
def out_of_memory(*arguments): raise MemoryError
if os.environ["PMI_RANK"] == "1": Solver.advance = out_of_memory
main()
"""
    launch = [mpi_launcher(), "-n", "2", sys.executable, "-c", script, "run", write_case()]
    done = subprocess.run(launch, capture_output=True, text=True, timeout=300)
    assert done.returncode == 2
    assert done.stderr.count("Rank 1: Out of memory") == 1


@pytest.mark.parametrize("announced", ["OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"])
def test_a_launcher_from_another_mpi_is_detected(announced):
    environment = os.environ | {announced: "4"}
    done = frostfan("run", write_case(), env=environment, status=2)
    assert "The launcher started 4 ranks, but the MPI library (MPICH" in done.stderr
    assert not Path("runs").exists()
