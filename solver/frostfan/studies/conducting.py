"""Carry a study through its runs, to its table and its verdict."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..formats import FORMAT_VERSION, PHYSICS, json_text
from ..output.files import write_text
from ..output.folder import STUDY_RECORD, RunFolder
from ..running.stopping import Watch
from .chance import judged
from .cost import Cost
from .design import Design
from .keeping import keep_study
from .ledger import Interrupted, Ledger, Setting
from .placing import Field, place
from .record import drop_repeated_results, keep_earlier_results, require_a_studys_folder
from .verdict import leaders_of, verdict_on
from .workers import Errand, Workers


def conduct(
    design: Design, cost: Cost, folder: Path, workers: Workers, template: Errand, watch: Watch
) -> dict[str, Any]:
    with RunFolder(folder).locked():
        require_a_studys_folder(folder)
        keep_earlier_results(folder)
        # From its own copy of its files, so that an edit meanwhile cannot reach some of its runs and not others.
        design = Design.load(str(keep_study(design, cost.sources, folder)), [])
        study, ledger = design.study, Ledger(design, folder, workers, template, watch)
        record: dict[str, Any] = {"format_version": FORMAT_VERSION, "physics": PHYSICS, "name": study.name}
        record |= {"status": "running", "objective": design.objective_in_words}
        record |= {"mesh": str(cost.largest.mesh), "meshes": cost.meshes}
        _save(record, ledger)
        record["status"] = "stopped"
        with suppress(Interrupted):
            if study.place:
                record["placement"] = place(ledger, study.place, Field(design, study.place))
            elif study.optimise:
                from .optimising import optimise  # Optuna is slow to load

                optimise(ledger, study.optimise)
            else:
                ledger.evaluate([Setting(values, values) for values in design.listed_settings()])
            leaders = leaders_of(ledger.settings)
            ledger.evaluate([replace(each, repeat=n + 1) for each in leaders for n in range(study.repeats)])
            record["status"] = "finished"
        drop_repeated_results(folder, whole := _save(record, ledger))
        return whole


def _save(record: dict[str, Any], ledger: Ledger) -> dict[str, Any]:
    whole = record | verdict_on(ledger.settings)
    whole |= judged(whole)
    write_text(ledger.folder / STUDY_RECORD, json_text(whole) + "\n")
    return whole
