"""What a study will take, found before any of it runs. A setting that could not run is refused here."""

import os
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from ..files_read import noting_files
from ..running.inputs import inputs_of
from ..running.origin import origin_of
from ..running.plan import Plan
from .design import Design
from .kept_files import Sources
from .placing import Field

_START_UP = 4.0  # s for each run


@dataclass(frozen=True)
class Cost:
    runs: int
    core_seconds: float
    largest: Plan
    meshes: list[str]
    sources: Sources

    @staticmethod
    def of(design: Design) -> "Cost":
        study = design.study
        seconds = []
        largest = None
        meshes: dict[str, None] = {}  # as a set that keeps its order
        earlier_runs: dict[Path, dict[str, Path]] = {}
        with noting_files() as read:
            examples = design.example_settings()
            if study.place:
                field = Field(design, study.place)
                examples = [field.settings(field.middle[None])]
            for settings, night in product(examples, study.nights):
                plan = Plan.of(design.case(settings, night))
                if origin := origin_of(plan.case, plan.mesh):
                    inputs = inputs_of(plan.case, origin)
                    earlier_runs[origin.folder] = next(each.files for each in inputs if each.path == origin.folder)
                seconds.append(_START_UP + plan.rough_seconds(1))
                meshes[str(plan.mesh)] = None
                if not largest or plan.mesh.cells > largest.mesh.cells:
                    largest = plan
        # Each keeps the name by which it was reached, though a link on the way may lead elsewhere.
        named = {Path(os.path.normpath(path)): path.resolve() for path in read}
        sources = {name: path for name, path in named.items() if path.is_file()}
        for folder, path in named.items():
            sources |= {folder / name: file for name, file in earlier_runs.get(path, {}).items()}
        assert largest
        return Cost(design.most_runs, design.most_runs * float(np.mean(seconds)), largest, list(meshes), sources)
