"""A study's runs so far. Each is done once, in a folder that is named by all that decides its answer."""

import json
import logging
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..case.schema import Case
from ..errors import InputError
from ..formats import FORMAT_VERSION
from ..reports.trust import doubts_about
from ..results.datasets import open_results
from ..results.files import write_text
from ..results.folder import RunFolder
from ..results.tables import safe_cell
from ..running.claim import identity_of
from ..running.plan import Plan
from ..running.stopping import StopMonitor
from .design import Design
from .record import set_aside
from .schema import Night, Settings, split_quantity
from .setting_names import setting_in_words
from .workers import Pending, RunRequest, Workers

log = logging.getLogger(__name__)

_MOST_RENEWALS = 20
_TABLE_SHARE = 0.02  # of the wall time, spent on keeping results.csv current
_LAST_COLUMNS = ("run", "message", "doubts", "format_version")


class Interrupted(Exception):
    pass


@dataclass
class Run:
    night: Night
    case: Case | None = None
    name: str = ""
    status: str = "waiting"
    message: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@dataclass
class Setting:
    """One point of a study, on each of its nights."""

    values: Settings
    shown: Settings  # what the table says of it
    repeat: int = 0
    competes: bool = True
    runs: list[Run] = field(default_factory=list)

    @property
    def shown_as_cells(self) -> Settings:
        return {key: value if key == "positions" else as_cell(value) for key, value in self.shown.items()}

    @property
    def score(self) -> float | None:
        if any(run.status != "finished" for run in self.runs):
            return None
        weights = [run.night.weight for run in self.runs]
        return float(np.average([run.figures["objective"] for run in self.runs], weights=weights))

    @property
    def is_allowed(self) -> bool:
        return self.score is not None and not any(run.message for run in self.runs)


class RunTable:
    def __init__(
        self, design: Design, folder: Path, workers: Workers, template: RunRequest, monitor: StopMonitor
    ) -> None:
        self.design = design
        self.folder = folder
        self.settings: list[Setting] = []
        self._workers = workers
        self._template = template
        self._monitor = monitor
        self._next_table = 0.0

    def folder_of(self, run: Run) -> Path:
        return self.folder / "runs" / run.name

    def evaluate(self, settings: Sequence[Setting]) -> None:
        """Raises Interrupted after a signal or at the deadline, once the runs in hand have saved their state."""
        wanted: dict[str, list[Run]] = {}
        for setting in settings:
            setting.runs = [self._prepare(setting, night) for night in self.design.study.nights]
            for run in setting.runs:
                if run.status == "waiting":
                    wanted.setdefault(run.name, []).append(run)
        self.settings += settings
        self._write_table()
        try:
            for _ in range(_MOST_RENEWALS):
                wanted = self._run_all(wanted)
                if not wanted:
                    return
            raise Interrupted
        finally:
            self._write_table()

    def _prepare(self, setting: Setting, night: Night) -> Run:
        try:
            plan = Plan.of(self.design.case(setting.values, night, setting.repeat))
            run = Run(night, plan.case, identity_of(plan))
        except InputError as error:  # only a search comes upon settings that were not checked beforehand
            log.warning("One setting cannot run. %s", error)
            return Run(night, status="failed", message=str(error))
        with suppress(InputError):  # one that failed or is damaged is sent again, to be mended or to say why not
            summary = RunFolder(self.folder_of(run)).read_summary()
            if summary["identity"] != run.name:
                set_aside(self.folder, self.folder_of(run))
            elif summary["status"] == "finished":
                run.doubts = _doubts(self.folder_of(run))
                run.status = "finished"
        if run.status == "finished":
            self._take_outcome(run, summary)
        return run

    def _take_outcome(self, run: Run, summary: dict[str, Any]) -> None:
        if summary["status"] == "failed":
            run.status = "failed"
            run.message = summary.get("message", "")
        elif summary["status"] == "finished" and run.case:
            run.status = "finished"
            run.figures = self.design.figures(run.case, summary)
            for name, limit in self.design.study.limits.items():
                if name not in run.figures:
                    raise self.design.document.error(("limits", name), "is no figure of this case. See its series.csv.")
                if not limit.allows(run.figures[name]):
                    run.message += f"{name} is past its limit. "

    def _run_all(self, wanted: dict[str, list[Run]]) -> dict[str, list[Run]]:
        """Gives those to send again."""
        requests = [
            replace(self._template, case=run.case, folder=self.folder_of(run))
            for run, *_ in wanted.values()
            if run.case
        ]
        pending = dict(zip(wanted, self._workers.start(requests), strict=True)) if requests else {}
        again: dict[str, list[Run]] = {}
        is_stopping = False
        try:
            while pending:
                time.sleep(0.1)
                if self._monitor.look(writing_failed=False)[0] or (again and not self._workers.renews):
                    is_stopping = True
                    pending = {name: job for name, job in pending.items() if job.cancel() is False}
                    self._workers.interrupt()
                for name in [name for name, job in pending.items() if job.done()]:
                    summary = _result(pending.pop(name))
                    if summary["status"] == "stopped" or (is_stopping and summary["status"] == "failed"):
                        again[name] = wanted[name]
                        continue
                    self._finish(wanted[name], summary)
        finally:
            for job in pending.values():
                job.cancel()
        if is_stopping or (again and not self._workers.renews):
            raise Interrupted
        return again

    def _finish(self, runs: list[Run], summary: dict[str, Any]) -> None:
        """These runs share one folder, as their cases are the same."""
        doubts = _doubts(self.folder_of(runs[0])) if summary["status"] == "finished" else []
        for run in runs:
            run.doubts = doubts
            self._take_outcome(run, summary)
        if time.monotonic() >= self._next_table:
            self._write_table()
        self._log_progress(runs[0])

    def _log_progress(self, run: Run) -> None:
        done = sum(each.status != "waiting" for setting in self.settings for each in setting.runs)
        outcome = f"{run.figures['objective']:.4g} {self.design.objective_in_words}" if run.figures else run.message
        setting = next(each for each in self.settings if any(own is run for own in each.runs))
        name = setting_in_words(setting.shown_as_cells)
        log.info("Run %d of %d, %s, %s: %s", done, max(done, self.design.most_runs), name, run.status, outcome)

    def _write_table(self) -> None:
        started = time.monotonic()
        write_text(self.folder / "results.csv", _as_csv(self.settings))
        self._next_table = started + (time.monotonic() - started) / _TABLE_SHARE


def _as_csv(settings: Sequence[Setting]) -> str:
    """A row for each run: its setting first, and what is said of it last."""
    import pandas as pd  # slow to load, and a dry run has no table

    rows = [_row(setting, run) for setting in settings for run in setting.runs]
    first = [key for setting in settings for key in setting.shown]
    middle = [key for row in rows for key in row if key not in _LAST_COLUMNS]
    columns = list(dict.fromkeys([*first, *middle, *_LAST_COLUMNS]))
    table = pd.DataFrame(rows, columns=columns, dtype=object)  # or a gap would turn whole numbers into floats
    return str(table.to_csv(index=False, header=list(map(safe_cell, columns)), lineterminator="\n"))


def _row(setting: Setting, run: Run) -> dict[str, Any]:
    row = {key: as_cell(value) for key, value in setting.shown.items()}
    row |= {"night": run.night.name, "repeat": setting.repeat, "status": run.status}
    row |= {name: float(f"{value:.7g}") for name, value in run.figures.items() if name not in setting.shown}
    row |= {"run": run.name, "message": " ".join(run.message.split()), "doubts": " ".join(run.doubts)}
    row["format_version"] = FORMAT_VERSION
    return {key: safe_cell(value) for key, value in row.items()}


def _doubts(folder: Path) -> list[str]:
    """Without the file and line, which are those of the study's own copy."""
    results = open_results(folder)
    with results.fields as fields:
        found = doubts_about(RunFolder(folder).read_case(), results.summary, fields.isel(time=-1), results.series)
        return [re.sub(r"^.*?\.ya?ml(:\d+)?: ", "", doubt) for doubt in found]


def as_cell(value: Any) -> Any:
    """A number where it is one."""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False).replace('"', "")
    quantity = split_quantity(value)
    if not quantity:
        return "default" if value is None else value
    number, unit = quantity
    if unit:
        return value
    return int(number) if number.is_integer() else number


def _result(job: Pending) -> dict[str, Any]:
    try:
        return dict(job.result())
    except (Exception, KeyboardInterrupt) as error:  # whatever ended that process, the study goes on
        return {"status": "failed", "message": f"The run ended abruptly ({type(error).__name__}: {str(error)[-300:]})."}
