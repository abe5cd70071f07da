"""Carry a study through its runs, to its table and its verdict."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..output.files import write_text
from ..output.folder import RunFolder
from ..running.stopping import Watch
from .cost import Cost
from .design import Design
from .ledger import Interrupted, Ledger, Setting
from .placing import Field, place
from .record import RECORD, read_record
from .verdict import leaders_of, verdict_on
from .workers import Errand, Workers


def conduct(
    design: Design, cost: Cost, folder: Path, workers: Workers, template: Errand, watch: Watch
) -> dict[str, Any]:
    study, ledger = design.study, Ledger(design, folder, workers, template, watch)
    record: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": study.name, "status": "running"}
    record |= {"objective": design.objective_in_words, "mesh": str(cost.largest.mesh)}

    def save() -> dict[str, Any]:
        whole = record | verdict_on(ledger.settings)
        write_text(folder / RECORD, json.dumps(whole, indent=1) + "\n")
        return whole

    with RunFolder(folder).locked():
        if (folder / RECORD).exists():
            read_record(folder)
        elif not (folder / "runs").exists() and any((folder / n).exists() for n in ("results.csv", "report.html")):
            raise InputError(f"{folder}: holds results that are not a study's. Choose another folder with -o.")
        save()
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
        return save()
