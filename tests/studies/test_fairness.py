"""A study compares like with like, and claims no more than its runs show."""

import json
from pathlib import Path

import pytest

from frostfan import InputError
from frostfan.results.folder import RunFolder
from frostfan.studies.chance import judged
from frostfan.studies.design import Design
from setups import TINY, ask, frostfan, write_case

ON_A_PRESET = TINY.replace("spacing: 4, first_layer: 1, layers: 6", "preset: draft")


def write_study(text, case=TINY):
    return write_case(f"case: {write_case(case)}\n{text}", "study.yaml")


def record_of(*scores):
    """Each setting's scores: its first run, and its repeats."""
    settings = [
        {"values": {"n": n}, "score": score, "repeat": repeat, "competes": True, "allowed": True}
        for n, own in enumerate(scores)
        for repeat, score in enumerate(own)
    ]
    return {"objective": "hectares", "settings": settings, "best": settings[0], "rival": settings[len(scores[0])]}


def test_rotors_of_two_sizes_share_the_finer_mesh_that_the_page_states():
    record = ask("study", write_study("sweep: {fans.0.diameter: [5, 7]}", ON_A_PRESET), "-o", "out", "--jobs", 1)
    assert [RunFolder(path).read_case().mesh.spacing for path in Path("out/runs").iterdir()] == [2.5, 2.5]
    assert len(record["meshes"]) == 1


def test_a_study_of_the_domain_still_has_cells_of_one_size():
    design = Design.load(
        write_study("runs: [{fans.0.diameter: 5}, {fans.0.diameter: 7, domain.height: 20}]", ON_A_PRESET), []
    )
    cases = [design.case(settings, design.study.nights[0]) for settings in design.listed_settings()]
    assert [(case.mesh.spacing, case.domain.height) for case in cases] == [(2.5, 16), (2.5, 20)]


def test_settings_as_close_as_chance_have_no_winner_and_the_runs_doubts_are_shown():
    study = write_study("sweep: {fans.0.tilt: [45, 45.1]}\nthreshold: 0.1")
    record, page = ask("study", study, "-o", "out", "--jobs", 1), Path("out/report.html").read_text()
    assert not record["lead_is_clear"]
    assert "There is no winner" in page
    assert "The best setting" not in page
    assert "There is no lasting figure yet" in page
    assert "In 2 of 2 runs" in page


@pytest.mark.parametrize(
    ("scores", "ties"),
    [
        (([10], [9.5], [9], [5]), 2),
        (([10], [7]), 0),
        (([10, 10.001, 10], [9.9, 9.9, 9.901]), 1),  # repeats that agree are no proof that chance is small
        (([10, 6, 14], [7, 11, 3]), 1),
    ],
)
def test_a_lead_is_clear_only_beyond_chance_and_the_scatter_of_repeats(scores, ties):
    verdict = judged(record_of(*scores))
    assert (len(verdict["ties"]), verdict["lead_is_clear"]) == (ties, not ties)


def test_an_invalid_setting_is_refused_before_any_run():
    with pytest.raises(InputError, match=r"study\.yaml:2: fans\.0\.tilt is 100"):
        ask("study", write_study("sweep: {fans.0.tilt: [10, 20, 100]}"), "-o", "out")
    assert not Path("out").exists()


def test_a_study_exits_with_3_if_one_run_fails_and_still_scores_the_other():
    study = write_study("sweep: {numerics.divergence_tolerance: [0.0003, 1.0e-30]}")
    record = json.loads(frostfan("study", study, "--jobs", 1, "--json", status=3).stdout)
    assert (record["runs"], record["failed"]) == (2, 1)
    assert record["best"]["score"] is not None
