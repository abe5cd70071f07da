"""Carry a study through its runs, to its table and its verdict."""

from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..formats import FORMAT_VERSION, PHYSICS, json_text
from ..results.files import write_text
from ..results.folder import STUDY_RECORD, RunFolder
from ..running.stopping import StopMonitor
from .chance import judged
from .cost import Cost
from .design import Design
from .kept_files import keep_study
from .placing import Field, place
from .record import drop_repeated_results, keep_earlier_results, require_a_studys_folder
from .run_table import Interrupted, RunTable, Setting
from .verdict import leaders_of, verdict_on
from .workers import RunRequest, Workers


def run_study(
    design: Design, cost: Cost, folder: Path, workers: Workers, template: RunRequest, monitor: StopMonitor
) -> dict[str, Any]:
    with RunFolder(folder).locked(), closing(workers):
        require_a_studys_folder(folder)
        keep_earlier_results(folder)
        # From its own copy of its files, so that an edit meanwhile cannot reach some of its runs and not others.
        design = Design.load(str(keep_study(design, cost.sources, folder)), [])
        study = design.study
        run_table = RunTable(design, folder, workers, template, monitor)
        record: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "physics": PHYSICS,
            "name": study.name,
            "status": "running",
            "objective": design.objective_in_words,
            "mesh": str(cost.largest.mesh),
            "meshes": cost.meshes,
        }
        _save(record, run_table)
        record["status"] = "stopped"
        with suppress(Interrupted):
            if study.place:
                record["placement"] = place(run_table, study.place, Field(design, study.place))
            elif study.optimise:
                from .optimising import optimise  # Optuna is slow to load

                optimise(run_table, study.optimise)
            else:
                run_table.evaluate([Setting(values, values) for values in design.listed_settings()])
            leaders = leaders_of(run_table.settings)
            run_table.evaluate([replace(each, repeat=n + 1) for each in leaders for n in range(study.repeats)])
            record["status"] = "finished"
        whole = _save(record, run_table)
        drop_repeated_results(folder, whole)
        return whole


def _save(record: dict[str, Any], run_table: RunTable) -> dict[str, Any]:
    whole = record | verdict_on(run_table.settings)
    whole |= judged(whole)
    write_text(run_table.folder / STUDY_RECORD, json_text(whole) + "\n")
    return whole
