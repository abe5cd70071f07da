"""Critical temperatures by crop and stage."""

import re
from functools import cache

import numpy as np
import yaml
from numpy.typing import ArrayLike, NDArray

from ..reading.text import as_choice
from .bundled import CROPS
from .section import suggestion

Values = NDArray[np.float64]

_USUAL_STAGES = {"grape": "leaf-4", "almond": "petal-fall"}


@cache
def _crops() -> dict[str, dict[str, list[float]]]:
    return dict(yaml.safe_load(CROPS.read_text(encoding="utf-8")))


def stages_of(crop: str) -> list[str]:
    """In their order."""
    return list(_crops()[crop])


def critical_temperatures(crop: str, stage: str | None) -> tuple[str, str, float, float]:
    """The crop, the stage, and what kills 10% and 90%. With no stage, full bloom for most.

    Raises LookupError with the key at fault, and the rest of a sentence about it.
    """
    crops = _crops()
    name = re.sub(r"^(sweet|european|concord)-", "", as_choice(crop))
    name = {"cherries": "cherry", "peaches": "peach"}.get(name, name.removesuffix("s"))
    if name not in crops:
        raise LookupError("crop", f"is {crop}, which has no table. {suggestion(name, list(crops), 'crops')}")
    stages = crops[name]
    chosen = as_choice(stage) if stage else _USUAL_STAGES.get(name, "full-bloom")
    if chosen not in stages:
        raise LookupError("stage", f"is {stage}, which {name} lacks. Its stages are: {', '.join(stages)}.")
    return name, chosen, stages[chosen][0], stages[chosen][1]


def share_killed(temperature: ArrayLike, kills_10: float | Values, kills_90: float | Values) -> Values:
    """The logistic curve through the two critical points."""
    spread = ((kills_10 + kills_90) / 2 - np.asarray(temperature, float)) / (kills_10 - kills_90)
    return np.asarray(0.5 + 0.5 * np.tanh(np.log(9) * spread))
