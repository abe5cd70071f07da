"""Whether the best score in a study's record is ahead of the others by more than chance."""

from typing import Any

import numpy as np
from scipy import stats

from ..case.error_bars import AREA_CHANCE

_COLDEST_CHANCE = 0.1  # K; as for areas, repeats may show more
_CONFIDENCE = 0.95

Described = dict[str, Any]


def judged(record: dict[str, Any]) -> dict[str, Any]:
    """Gives `noise`, the `ties` with the best, and for its rival the `lead` and any `scatter` of repeats."""
    if "best" not in record:
        return {}
    best = record["best"]
    settings = record["settings"]

    def scores(setting: Described) -> list[float]:
        return [each["score"] for each in settings if each["values"] == setting["values"] and each["score"] is not None]

    is_coldest = record["objective"].startswith("°C")
    noise = _COLDEST_CHANCE if is_coldest else AREA_CHANCE * abs(best["score"])
    clear_lead = stats.norm.ppf(_CONFIDENCE) * noise
    verdict: dict[str, Any] = {}
    if "rival" in record:
        best_scores = scores(best)
        rival_scores = scores(record["rival"])
        verdict["lead"] = float(np.mean(best_scores) - np.mean(rival_scores))
        if len(best_scores) > 1 and len(rival_scores) > 1:
            freedom = len(best_scores) + len(rival_scores) - 2
            squares = sum(np.var(each) * len(each) for each in (best_scores, rival_scores))
            scatter = float(np.sqrt(squares / freedom))
            verdict["scatter"] = scatter
            noise = max(noise, scatter)
            clear_lead = max(clear_lead, stats.t.ppf(_CONFIDENCE, freedom) * scatter)

    def is_tied(other: Described) -> bool:
        ours = scores(best)
        theirs = scores(other)
        return bool(np.mean(ours) - np.mean(theirs) <= clear_lead * np.sqrt(1 / len(ours) + 1 / len(theirs)))

    others = [each for each in settings if each["competes"] and each["allowed"] and not each["repeat"]]
    ties = [each for each in others if each["values"] != best["values"] and is_tied(each)]
    return verdict | {"noise": noise, "ties": sorted(ties, key=lambda each: -each["score"]), "lead_is_clear": not ties}
