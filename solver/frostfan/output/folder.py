"""The run's folder: its file names, and the claim on it."""

import itertools
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ..case.loading import load_case
from ..case.schema import Case
from ..errors import InputError
from ..formats import check_version
from .files import write_text


def safe_name(name: str) -> str:
    """Fit for a path or a shell word."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "case"


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.case, self.summary = path / "case.yaml", path / "summary.json"
        self.series, self.probes = path / "series.csv", path / "probes.csv"
        self.fields, self.xdmf, self.parts = path / "fields.nc", path / "fields.xdmf", path / ".parts"
        self.checkpoint, self.report = path / "checkpoint.h5", path / "report.html"

    @staticmethod
    def default(case_name: str, reuse: bool) -> "RunFolder":
        """runs/NAME; or, unless it is to be reused, the first of runs/NAME-2, … that is free."""
        stem = safe_name(case_name)
        paths = (Path("runs", stem if n == 1 else f"{stem}-{n}") for n in itertools.count(1))
        return RunFolder(next(path for path in paths if reuse or not path.exists()))

    def read_case(self) -> Case:
        return load_case(self.case)

    def read_summary(self) -> dict[str, Any]:
        try:
            summary = dict(json.loads(self.summary.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            raise InputError(f"{self.path}: has no readable summary.json. Give the folder of a run.") from None
        check_version(self.summary, summary.get("format_version"))
        return summary

    def write_summary(self, summary: dict[str, Any]) -> None:
        text = json.dumps(summary, indent=2, allow_nan=False)
        write_text(self.summary, text + "\n")

    @contextmanager
    def locked(self, wait: bool = False) -> Iterator[None]:
        """The system drops the lock when the process dies, however it dies."""
        lock = FileLock(self.path / ".lock", timeout=-1 if wait else 1)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(f"{self.path}: another run is writing here. Choose another folder with -o.") from None
        except NotImplementedError:  # some cluster file systems have no locks
            pass
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written ({error.strerror}). Choose another with -o.") from None
        try:
            yield
        finally:
            lock.release()

    def check_unused(self, resume: bool, overwrite: bool) -> None:
        """Refuse to start afresh over files that the user did not ask to replace."""
        present = [path.name for path in self._results() if path.exists()]
        if not present:
            return
        try:
            status = self.read_summary().get("status")
        except InputError:
            problem = f"holds {present[0]}, which is not from a run that this frostfan knows"
            raise InputError(f"{self.path}: {problem}. Choose another folder with -o.") from None
        if not overwrite and not (resume and status in ("running", "failed")):
            way_on = " or --resume to continue it" if self.checkpoint.exists() else ""
            raise InputError(
                f"{self.path}: holds an earlier run. Choose another folder with -o, "
                f"or add --overwrite to replace it{way_on}."
            )

    def clear(self) -> None:
        """summary.json stays, as it is what marks the folder as a run's."""
        shutil.rmtree(self.parts, ignore_errors=True)
        for path in self._results()[1:]:
            path.unlink(missing_ok=True)

    def _results(self) -> list[Path]:
        return [self.summary, self.checkpoint, self.case, self.series, self.probes, self.fields, self.xdmf, self.report]
