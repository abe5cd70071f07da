"""The flow solver's runs for a plan. Each has a folder of its own, and is done once."""

from pathlib import Path
from typing import Any

from ..case.schema import Case
from ..errors import STOPPED_EARLY, FrostfanError
from ..results.datasets import Results
from .farm import in_a_plans_words


class Stopped(FrostfanError):
    exit_status = STOPPED_EARLY


class FlowRuns:
    def __init__(self, folder: Path, backend: Any, threads: int | None) -> None:
        self._folder = folder
        self._backend = backend
        self._threads = threads

    def folder_for(self, case: Case) -> Path:
        """It refuses a case that could not run. An edited plan's runs never meet the earlier one's."""
        from ..running.claim import identity_of  # the solver is slow to load, and most plans need none
        from ..running.plan import Plan

        with in_a_plans_words():
            return self._folder / "runs" / f"{case.name}-{identity_of(Plan.of(case))}"

    def run(self, case: Case) -> Results:
        from ..running.run import run

        folder = self.folder_for(case)
        results = run(
            case, folder, backend=self._backend, threads=self._threads, resume=True, progress=True, report=False
        )
        if results.summary["status"] != "finished":
            raise Stopped(f"{folder}: stopped with a checkpoint. The same command goes on from there.")
        return results
