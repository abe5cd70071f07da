"""What a study will take, before any of it runs."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..running.plan import Plan
from .design import Design
from .placing import Field
from .schema import Settings

_MOST_COSTED = 50
_START_UP = 4.0  # s for each run


@dataclass(frozen=True)
class Cost:
    runs: int
    core_seconds: float
    largest: Plan

    @staticmethod
    def of(design: Design) -> "Cost":
        """From some of the study's cases. If none of them loads, the fault is the study's, and it is refused."""
        study, plans, refusal = design.study, [], None
        examples: list[Settings] = design.listed_settings()
        if method := study.optimise:
            first = {key: each[0] for key, each in method.choices.items()}
            ends = [
                {key: span.setting(getattr(span, end)) for key, span in method.ranges.items()}
                for end in ("low", "high")
            ]
            examples = [first | each for each in ends]
        if study.place:
            field = Field(design, study.place)
            examples = [field.settings(field.middle[None])]
        for settings in examples[:: 1 + len(examples) // _MOST_COSTED]:
            try:
                plans.append(Plan.of(design.case(settings, study.nights[0])))
            except InputError as error:
                refusal = refusal or error
        if refusal and not plans:
            raise refusal
        seconds = design.most_runs * float(np.mean([_START_UP + plan.rough_seconds(1) for plan in plans]))
        return Cost(design.most_runs, seconds, max(plans, key=lambda plan: plan.mesh.cells))
