"""A plan's folder: plan.json, plan.html, and any earlier ones."""

import json
import shutil
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats import check_version, json_text
from ..reports.pages import require_free
from ..results.files import free_name, write_text

RECORD, PAGE = "plan.json", "plan.html"


def require_a_plans_folder(folder: Path) -> None:
    """Or one that can become that."""
    if (folder / PAGE).exists():
        require_free(folder / PAGE)
    if (folder / RECORD).exists():
        try:
            version = dict(json.loads((folder / RECORD).read_bytes())).get("format_version")
        except (ValueError, TypeError):
            raise InputError(f"{folder / RECORD}: is no plan of frostfan's. Choose another folder with -o.") from None
        check_version(folder / RECORD, version)


def keep_earlier(folder: Path, record: dict[str, Any]) -> None:
    """One with other figures may be what a grower was given."""
    if not (folder / RECORD).exists() or json.loads((folder / RECORD).read_bytes()) == record:
        return
    earlier = free_name(folder / "earlier" / "plan")
    earlier.mkdir(parents=True)
    for name in (RECORD, PAGE):
        if (folder / name).exists():
            shutil.copyfile(folder / name, earlier / name)


def write_plan(folder: Path, record: dict[str, Any], page: str) -> None:
    write_text(folder / RECORD, json_text(record) + "\n")
    write_text(folder / PAGE, page)
