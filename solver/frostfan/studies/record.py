"""study.json: a study's settings, scores and verdict."""

import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats import check_version

RECORD = "study.json"


def read_record(folder: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        raise InputError(f"{folder / RECORD}: is damaged. Delete it, and run the study again to rebuild it.") from None
    check_version(folder / RECORD, record.get("format_version"))
    return record
