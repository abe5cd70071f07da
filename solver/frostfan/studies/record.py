"""A study's folder: study.json with its settings, scores and verdict; its own study file; and its earlier tables."""

import filecmp
import json
import shutil
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats import check_version
from ..migrations import migrated
from ..output.files import free_name
from ..output.folder import RunFolder

RECORD = "study.json"
KEPT_MARK = "# frostfan keeps this study with a copy of its files. To go on with it: frostfan study THIS-FOLDER"
_EARLIER = "earlier"


def read_record(folder: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except OSError as error:
        raise InputError(f"{folder / RECORD}: cannot be read ({error.strerror}). Check the path.") from None
    except (ValueError, TypeError):
        raise InputError(f"{folder / RECORD}: is damaged. Delete it, and run the study again to rebuild it.") from None
    return migrated("study", record, check_version(folder / RECORD, record.get("format_version")), folder)


def is_kept_study(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(KEPT_MARK.encode())


def kept_study(folder: Path) -> Path:
    """Under a second name, where a file of the user's has the first."""
    path = folder / "study.yaml"
    return path if is_kept_study(path) or not path.exists() else folder / "kept-study.yaml"


def keep_earlier_results(folder: Path) -> None:
    """A study that is started again may no longer have all its runs, and then only these say what they were."""
    if (folder / RECORD).exists() and _finished_runs(read_record(folder)):
        (copy := free_name(folder / _EARLIER / "results")).mkdir(parents=True)
        for name in (name for name in (RECORD, "results.csv", "report.html") if (folder / name).exists()):
            shutil.copyfile(folder / name, copy / name)
        for export in RunFolder(folder).made_on_request():
            shutil.copyfile(export, copy / export.name)


def drop_repeated_results(folder: Path, record: dict[str, Any]) -> None:
    """Those earlier ones whose runs are all in this record too. Exports of another top run stay with theirs alone."""
    for path in list((folder / _EARLIER).glob(f"results*/{RECORD}")):
        earlier, exports = read_record(path.parent), RunFolder(path.parent).made_on_request()
        if exports and earlier.get("best", {}).get("runs") != record.get("best", {}).get("runs"):
            for export in (each for each in exports if (folder / each.name).exists()):
                if filecmp.cmp(export, folder / export.name, shallow=False):
                    (folder / export.name).unlink()
        elif _finished_runs(earlier) <= _finished_runs(record):
            shutil.rmtree(path.parent)
            if not any(path.parents[1].iterdir()):
                path.parents[1].rmdir()


def _finished_runs(record: dict[str, Any]) -> set[str]:
    return {run for setting in record["settings"] if setting["score"] is not None for run in setting["runs"]}
