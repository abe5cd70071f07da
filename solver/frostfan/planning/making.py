"""From a plan's file to its folder."""

from pathlib import Path
from typing import Any

from ..formats import as_json
from ..results.folder import RunFolder
from .confirming import confirm, require_known_dates
from .farm import Farm
from .flow_runs import FlowRuns
from .folder import keep_earlier, require_a_plans_folder, write_plan
from .outlook import Outlook
from .page import page_of
from .record import record_of
from .words import chosen


def make_plan(farm: Farm, folder: Path, flow_runs: FlowRuns, confirming: bool) -> dict[str, Any]:
    """The plan is written before any confirming, which takes far longer, and again after it."""
    require_a_plans_folder(folder)
    outlook = Outlook.of(farm, flow_runs)
    require_known_dates(outlook)
    layouts = list(outlook.layouts())
    record: dict[str, Any] = as_json(record_of(outlook, layouts))
    count = farm.plan.confirm.fans or (chosen(record) or {"fans": 0})["fans"]
    if count > len(layouts):
        advice = "Lower it, or raise fans.most."
        raise farm.document.error(("confirm", "fans"), f"is {count}, but the layouts end at {len(layouts)}. {advice}")
    with RunFolder(folder).locked():
        keep_earlier(folder, record)
        write_plan(folder, record, page_of(outlook, record))
        if confirming and count:
            record["confirmed"] = as_json(confirm(outlook, layouts[count - 1], flow_runs))
            write_plan(folder, record, page_of(outlook, record))
    return record
