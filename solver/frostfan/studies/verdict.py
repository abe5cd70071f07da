"""Which setting is best, and whether its lead is more than chance."""

from typing import Any

import numpy as np
from scipy import stats

from .ledger import Setting, as_cell
from .placing import EVEN


def leaders_of(settings: list[Setting]) -> list[Setting]:
    """The best, and its rival: the next best, or in a placement the best evenly spaced layout."""
    ranked = [each for each in settings if each.competes and each.is_allowed and not each.repeat]
    ranked.sort(key=lambda each: -(each.score or 0))
    rivals = [each for each in ranked if each.runs[0].name != ranked[0].runs[0].name]
    return ranked[:1] + sorted(rivals, key=lambda each: each.shown.get("layout") != EVEN)[:1]


def verdict_on(settings: list[Setting]) -> dict[str, Any]:
    def described(setting: Setting) -> dict[str, Any]:
        values = {key: value if key == "positions" else as_cell(value) for key, value in setting.shown.items()}
        about = {"values": values, "score": setting.score, "allowed": setting.is_allowed, "repeat": setting.repeat}
        return about | {"runs": [run.name for run in setting.runs], "message": "".join(r.message for r in setting.runs)}

    leaders = leaders_of(settings)
    runs = [run for setting in settings for run in setting.runs]
    verdict: dict[str, Any] = {"runs": len(runs), "failed": sum(run.status == "failed" for run in runs)}
    verdict |= dict(zip(("best", "rival"), map(described, leaders), strict=False))
    scores = [[s.score for s in settings if s.values == each.values and s.score is not None] for each in leaders]
    if len(scores) == 2:
        verdict["lead"] = float(np.mean(scores[0]) - np.mean(scores[1]))
        if min(map(len, scores)) > 1:
            freedom = sum(map(len, scores)) - 2
            scatter = float(np.sqrt(sum(np.var(each) * len(each) for each in scores) / freedom))
            least = stats.t.ppf(0.95, freedom) * scatter * np.sqrt(sum(1 / len(each) for each in scores))
            verdict |= {"scatter": scatter, "lead_is_clear": bool(verdict["lead"] > least)}
    return verdict | {"settings": list(map(described, settings))}
