"""Carry a study from its cost to its table and its verdict."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from ..errors import InputError
from ..output.folder import FORMAT_VERSION, RunFolder, check_version, write_text
from ..running.plan import Plan
from ..running.stopping import Watch
from .design import Design
from .ledger import Interrupted, Ledger, Setting, as_cell
from .placing import EVEN, Field, place
from .schema import Settings
from .workers import Errand, Workers

RECORD = "study.json"
_MOST_COSTED = 50
_START_UP = 4.0  # s for each run


@dataclass(frozen=True)
class Cost:
    runs: int
    core_seconds: float
    largest: Plan

    @staticmethod
    def of(design: Design) -> "Cost":
        """From some of the study's cases. If none of them loads, the fault is the study's, and it is refused."""
        study, plans, refusal = design.study, [], None
        examples: list[Settings] = design.listed_settings()
        if method := study.optimise:
            first = {key: each[0] for key, each in method.choices.items()}
            ends = [
                {key: span.setting(getattr(span, end)) for key, span in method.ranges.items()}
                for end in ("low", "high")
            ]
            examples = [first | each for each in ends]
        if study.place:
            field = Field(design, study.place)
            examples = [field.settings(field.middle[None])]
        for settings in examples[:: 1 + len(examples) // _MOST_COSTED]:
            try:
                plans.append(Plan.of(design.case(settings, study.nights[0])))
            except InputError as error:
                refusal = refusal or error
        if refusal and not plans:
            raise refusal
        seconds = design.most_runs * float(np.mean([_START_UP + plan.rough_seconds(1) for plan in plans]))
        return Cost(design.most_runs, seconds, max(plans, key=lambda plan: plan.mesh.cells))


def read_record(folder: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(f"{folder / RECORD}: is damaged. Delete it, and run the study again to rebuild it.") from None
    check_version(folder / RECORD, record.get("format_version"))
    return record


def conduct(
    design: Design, cost: Cost, folder: Path, workers: Workers, template: Errand, watch: Watch
) -> dict[str, Any]:
    study, ledger = design.study, Ledger(design, folder, workers, template, watch)
    record: dict[str, Any] = {"format_version": FORMAT_VERSION, "name": study.name, "status": "running"}
    record |= {"objective": design.objective_in_words, "mesh": str(cost.largest.mesh)}

    def save() -> dict[str, Any]:
        whole = record | _verdict(ledger)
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
            leaders = _leaders(ledger.settings)
            ledger.evaluate([replace(each, repeat=n + 1) for each in leaders for n in range(study.repeats)])
            record["status"] = "finished"
        return save()


def _leaders(settings: list[Setting]) -> list[Setting]:
    """The best, and its rival: the next best, or in a placement the best evenly spaced layout."""
    ranked = [each for each in settings if each.competes and each.is_allowed and not each.repeat]
    ranked.sort(key=lambda each: -(each.score or 0))
    rivals = [each for each in ranked if each.runs[0].name != ranked[0].runs[0].name]
    return ranked[:1] + sorted(rivals, key=lambda each: each.shown.get("layout") != EVEN)[:1]


def _verdict(ledger: Ledger) -> dict[str, Any]:
    def described(setting: Setting) -> dict[str, Any]:
        values = {key: value if key == "positions" else as_cell(value) for key, value in setting.shown.items()}
        about = {"values": values, "score": setting.score, "allowed": setting.is_allowed, "repeat": setting.repeat}
        return about | {"runs": [run.name for run in setting.runs], "message": "".join(r.message for r in setting.runs)}

    leaders = _leaders(ledger.settings)
    runs = [run for setting in ledger.settings for run in setting.runs]
    verdict: dict[str, Any] = {"runs": len(runs), "failed": sum(run.status == "failed" for run in runs)}
    verdict |= dict(zip(("best", "rival"), map(described, leaders), strict=False))
    scores = [[s.score for s in ledger.settings if s.values == each.values and s.score is not None] for each in leaders]
    if len(scores) == 2:
        verdict["lead"] = float(np.mean(scores[0]) - np.mean(scores[1]))
        if min(map(len, scores)) > 1:
            freedom = sum(map(len, scores)) - 2
            scatter = float(np.sqrt(sum(np.var(each) * len(each) for each in scores) / freedom))
            least = stats.t.ppf(0.95, freedom) * scatter * np.sqrt(sum(1 / len(each) for each in scores))
            verdict |= {"scatter": scatter, "lead_is_clear": bool(verdict["lead"] > least)}
    return verdict | {"settings": list(map(described, ledger.settings))}
