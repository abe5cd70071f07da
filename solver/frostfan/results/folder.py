"""The run's folder: its file names, and the claim on it."""

import errno
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock, Timeout

from .. import hdf5
from ..case.schema import Case
from ..case.stored import as_stored
from ..errors import DamagedError, InputError
from ..formats import check_version, json_text
from ..migrations import migrated
from .files import free_name, write_text

SPIN_UP = "spin-up"
TWIN = "without-fans"
STRONG_END = "strong-inversion"
INPUTS = "inputs"
ESTIMATED = "estimated"
"""The status in the summary of `frostfan estimate`."""
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # as on some clusters' file systems
STUDY_RECORD = "study.json"
_KEPT_INPUT = re.compile(r"[0-9a-f]{16}")
_DATED = r"(-at-[\d.]+s(-\d+)?)?"
_EXPORT = re.compile(rf"(warming|comparison){_DATED}\.(tif|geojson|kml|csv|html)")
_PICTURE = re.compile(rf"picture-(?P<name>[\w-]+?){_DATED}\.(png|svg|pdf|gif|mp4)")


def safe_name(name: str) -> str:
    """Fit for a path or a shell word."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "case"


def picture_mark(name: str) -> str:
    """What a picture says of itself. It holds the name, so that a copy which the user has renamed is the user's."""
    return f"frostfan picture {name}, format_version"


def _is_made_on_request(path: Path) -> bool:
    """Ours carry a format version, which tells them from a user's own files of such names."""
    picture = _PICTURE.fullmatch(path.name)
    if not (picture or _EXPORT.fullmatch(path.name)) or not path.is_file():
        return False
    mark = picture_mark(picture["name"]) if picture else "format_version"
    return mark.encode() in path.read_bytes()


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.case = path / "case.yaml"
        self.summary = path / "summary.json"
        self.series = path / "series.csv"
        self.probes = path / "probes.csv"
        self.fields = path / "fields.nc"
        self.statistics = path / "statistics.nc"
        self.xdmf = path / "fields.xdmf"
        self.parts = path / ".parts"
        self.checkpoint = path / "checkpoint.h5"
        self.report = path / "report.html"
        self.inputs = path / INPUTS
        self._reserve = path / ".reserve"
        self._lock = path / ".lock"

    @staticmethod
    def default(case_name: str, reuse: bool) -> "RunFolder":
        """runs/NAME; or, unless it is to be reused, the first of runs/NAME-2, … that is free."""
        path = Path("runs", safe_name(case_name))
        return RunFolder(path if reuse else free_name(path))

    def read_case(self) -> Case:
        """As it was run. The checkpoint knows that best, since case.yaml invites editing."""
        with suppress(InputError), hdf5.reading(self.checkpoint, check=False) as file:
            version = check_version(self.checkpoint, file.attrs.get("format_version"))
            return as_stored(migrated("checkpoint", json.loads(file["record"][()]), version, self.path)["case"])
        try:
            data = yaml.load(self.case.read_bytes(), yaml.CSafeLoader)
        except OSError as error:
            raise InputError(f"{self.case}: cannot be read ({error.strerror}). Put back a good copy.") from None
        except yaml.YAMLError:
            data = None
        if not isinstance(data, dict) or not {"domain", "mesh", "fans", "output", "parallel"} <= data.keys():
            raise DamagedError(self.case, "is cut short, or is not the case as it was run")
        return as_stored(migrated("case", data, check_version(self.case, data.get("format_version")), self.path))

    def read_summary(self) -> dict[str, Any]:
        try:
            summary = dict(json.loads(self.summary.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            raise InputError(f"{self.path}: has no readable summary.json. Give the folder of a run.") from None
        return migrated("summary", summary, check_version(self.summary, summary.get("format_version")), self.path)

    def holds_an_estimate(self) -> bool:
        with suppress(InputError):
            return self.read_summary().get("status") == ESTIMATED
        return False

    def write_summary(self, summary: dict[str, Any]) -> None:
        write_text(self.summary, json_text(summary) + "\n")

    def reserve_room(self) -> None:
        """For a last summary, should the disk fill."""
        self._reserve.write_bytes(bytes(16_384 + 2 * self.summary.stat().st_size))

    def release_room(self) -> None:
        for path in (self._reserve, *self.path.glob(".*.partial"), *self.parts.glob(".*.partial")):
            with suppress(OSError):
                path.unlink()

    def note_failure(self, message: str) -> None:
        """In a summary that would otherwise say for ever that it is running. This may fail as well."""
        self.release_room()
        with suppress(OSError, InputError):
            if (summary := self.read_summary())["status"] == "running":
                self.write_summary(summary | {"status": "failed", "message": message})

    @contextmanager
    def locked(self, wait: bool = False) -> Iterator[None]:
        """The system drops the lock when the process dies, however it dies. A marker file would outlive it."""
        lock = FileLock(self._lock, timeout=-1 if wait else 1, fallback_to_soft=False)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(f"{self.path}: another run is writing here. Choose another folder with -o.") from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                problem = f"cannot be written ({error.strerror})"
                raise InputError(f"{self.path}: {problem}. Choose another with -o.") from None
        try:
            yield
        finally:
            lock.release()

    def check_unused(self, resume: bool, overwrite: bool) -> None:
        """Refuse to start afresh over files that the user did not ask to replace."""
        if (self.path / STUDY_RECORD).exists():
            raise InputError(f"{self.path}: holds a study. Choose another folder with -o.")
        present = [path.name for path in self.results() if path.exists()]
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
        for path in (*self.results()[1:], *self.made_on_request()):
            path.unlink(missing_ok=True)

    def clear_inputs(self) -> None:
        for kept in (kept for kept in self.inputs.glob("*") if _KEPT_INPUT.fullmatch(kept.name)):
            shutil.rmtree(kept)
        with suppress(OSError):  # it is not there, or it holds files of the user's
            self.inputs.rmdir()

    def remove(self) -> None:
        """But for any files of the user's."""
        self.clear()
        self.clear_inputs()
        self.release_room()
        for path in (self.summary, self._lock):
            path.unlink(missing_ok=True)
        with suppress(OSError):
            self.path.rmdir()

    def results(self) -> list[Path]:
        data = [self.series, self.probes, self.fields, self.statistics, self.xdmf]
        return [self.summary, self.checkpoint, self.case, *data, self.report, *self.path.glob(".state-*.h5")]

    def state(self, tick: int) -> Path:
        return self.path / f".state-{tick}.h5"

    def made_on_request(self) -> list[Path]:
        """Pages, exports and pictures."""
        return list(filter(_is_made_on_request, self.path.iterdir()))

    def picture(self, name: str, kind: str) -> Path:
        return self.path / f"picture-{name}.{kind}"

    def date_exports(self, time: float) -> None:
        """The run has gone on, so those of its earlier end must not pass for its results."""
        self.report.unlink(missing_ok=True)
        for path in (path for path in self.made_on_request() if "-at-" not in path.name):
            path.rename(free_name(path.with_name(f"{path.stem}-at-{time:g}s{path.suffix}")))

    def is_a_companion(self) -> bool:
        """Whether it is one that we made for another run, and not a user's own run under such a name."""
        try:
            case = self.read_case()
        except InputError:
            return not any(path.exists() for path in self.results()[2:])
        if case.name == STRONG_END:
            return True
        return case.name in (SPIN_UP, TWIN) and bool(case.mesh.lines.x and case.mesh.lines.z) and not case.is_protected
