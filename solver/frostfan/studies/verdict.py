"""A study's settings as its record gives them, with the best and its rival."""

from collections import Counter
from typing import Any

from .placing import EVEN
from .run_table import Setting


def leaders_of(settings: list[Setting]) -> list[Setting]:
    """The best, and its rival: the next best, or in a placement the best evenly spaced layout."""
    ranked = [each for each in settings if each.competes and each.is_allowed and not each.repeat]
    ranked.sort(key=lambda each: -(each.score or 0))
    rivals = [each for each in ranked if each.runs[0].name != ranked[0].runs[0].name]
    return ranked[:1] + sorted(rivals, key=lambda each: each.shown.get("layout") != EVEN)[:1]


def verdict_on(settings: list[Setting]) -> dict[str, Any]:
    def described(setting: Setting) -> dict[str, Any]:
        return {
            "values": setting.shown_as_cells,
            "score": setting.score,
            "allowed": setting.is_allowed,
            "repeat": setting.repeat,
            "competes": setting.competes,
            "runs": [run.name for run in setting.runs],
            "message": "".join(run.message for run in setting.runs),
        }

    leaders = leaders_of(settings)
    runs = [run for setting in settings for run in setting.runs]
    verdict: dict[str, Any] = {"runs": len(runs), "failed": sum(run.status == "failed" for run in runs)}
    verdict |= dict(zip(("best", "rival"), map(described, leaders), strict=False))
    doubts = Counter(doubt for run in runs for doubt in run.doubts)
    verdict["doubts"] = [{"text": text, "runs": count} for text, count in doubts.most_common()]
    protected = [run for run in runs if run.figures and run.case and run.case.is_protected]
    verdict["lasting"] = all(run.figures["warming.lasting"] for run in protected)
    return verdict | {"settings": list(map(described, settings))}
