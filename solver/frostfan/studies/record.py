"""A study's folder: study.json with its settings, scores and verdict; its own study file; and its earlier tables."""

import filecmp
import json
import logging
import shutil
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats import check_version
from ..migrations import migrated
from ..results.files import free_name
from ..results.folder import STUDY_RECORD, RunFolder

log = logging.getLogger(__name__)


KEPT_MARK = "# frostfan keeps this study with a copy of its files. To go on with it: frostfan study THIS-FOLDER"
_EARLIER = "earlier"


def read_record(folder: Path) -> dict[str, Any]:
    path = folder / STUDY_RECORD
    try:
        record = dict(json.loads(path.read_text(encoding="utf-8")))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except (ValueError, TypeError):
        raise InputError(f"{path}: is damaged. Delete it, and run the study again to rebuild it.") from None
    return migrated("study", record, check_version(path, record.get("format_version")), folder)


def require_a_studys_folder(folder: Path) -> None:
    """Or one that can become that."""
    is_a_study = (folder / STUDY_RECORD).exists() or (folder / "runs").exists()
    has_results = any((folder / name).exists() for name in ("results.csv", "report.html"))
    if RunFolder(folder).summary.exists() or (has_results and not is_a_study):
        raise InputError(f"{folder}: holds results that are not a study's. Choose another folder with -o.")


def is_kept_study(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(KEPT_MARK.encode())


def kept_study(folder: Path) -> Path:
    """Under a second name, where a file of the user's has the first."""
    path = folder / "study.yaml"
    return path if is_kept_study(path) or not path.exists() else folder / "kept-study.yaml"


def keep_earlier_results(folder: Path) -> None:
    """A study that is started again may no longer have all its runs, and then only these say what they were."""
    if (folder / STUDY_RECORD).exists() and _finished_runs(read_record(folder)):
        copy = free_name(folder / _EARLIER / "results")
        copy.mkdir(parents=True)
        for name in (STUDY_RECORD, "results.csv", "report.html"):
            if (folder / name).exists():
                shutil.copyfile(folder / name, copy / name)
        for export in RunFolder(folder).made_on_request():
            shutil.copyfile(export, copy / export.name)


def set_aside(folder: Path, run: Path) -> None:
    """One of the study's runs, which its user has since extended or replaced."""
    place = free_name(folder / _EARLIER / run.name)
    place.parent.mkdir(exist_ok=True)
    run.rename(place)
    log.warning("%s has been changed since the study ran it, and is now %s.", run, place)


def drop_repeated_results(folder: Path, record: dict[str, Any]) -> None:
    """Those earlier ones whose runs are all in this record too. Exports of another top run stay with theirs alone."""
    for path in list((folder / _EARLIER).glob(f"results*/{STUDY_RECORD}")):
        earlier = read_record(path.parent)
        exports = RunFolder(path.parent).made_on_request()
        if exports and earlier.get("best", {}).get("runs") != record.get("best", {}).get("runs"):
            for export in exports:
                original = folder / export.name
                if original.exists() and filecmp.cmp(export, original, shallow=False):
                    original.unlink()
        elif _finished_runs(earlier) <= _finished_runs(record):
            shutil.rmtree(path.parent)
            if not any(path.parents[1].iterdir()):
                path.parents[1].rmdir()


def _finished_runs(record: dict[str, Any]) -> set[str]:
    return {run for setting in record["settings"] if setting["score"] is not None for run in setting["runs"]}
