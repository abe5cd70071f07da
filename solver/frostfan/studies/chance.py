"""Whether the best score in a study's record is ahead of the others by more than chance."""

from typing import Any

import numpy as np
from scipy import stats

# What one run's score moves by when only its sweep starts elsewhere (docs/studies.md). Repeats may show more.
_AREA_CHANCE = 0.07  # of the score
_COLDEST_CHANCE = 0.1  # K
_CONFIDENCE = 0.95

Described = dict[str, Any]


def judged(record: dict[str, Any]) -> dict[str, Any]:
    """Gives `noise`, the `ties` with the best, and for its rival the `lead` and any `scatter` of repeats."""
    if "best" not in record:
        return {}
    best, settings = record["best"], record["settings"]

    def scores(setting: Described) -> list[float]:
        return [each["score"] for each in settings if each["values"] == setting["values"] and each["score"] is not None]

    is_coldest = record["objective"].startswith("°C")
    noise = _COLDEST_CHANCE if is_coldest else _AREA_CHANCE * abs(best["score"])
    least, verdict = stats.norm.ppf(_CONFIDENCE) * noise, dict[str, Any]()
    if "rival" in record:
        pair = scores(best), scores(record["rival"])
        verdict["lead"] = float(np.mean(pair[0]) - np.mean(pair[1]))
        if min(map(len, pair)) > 1:
            freedom = sum(map(len, pair)) - 2
            verdict["scatter"] = float(np.sqrt(sum(np.var(each) * len(each) for each in pair) / freedom))
            noise = max(noise, verdict["scatter"])
            least = max(least, stats.t.ppf(_CONFIDENCE, freedom) * verdict["scatter"])

    def is_tied(other: Described) -> bool:
        ours, theirs = scores(best), scores(other)
        return bool(np.mean(ours) - np.mean(theirs) <= least * np.sqrt(1 / len(ours) + 1 / len(theirs)))

    others = [each for each in settings if each["competes"] and each["allowed"] and not each["repeat"]]
    ties = [each for each in others if each["values"] != best["values"] and is_tied(each)]
    return verdict | {"noise": noise, "ties": sorted(ties, key=lambda each: -each["score"]), "lead_is_clear": not ties}
