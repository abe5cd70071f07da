"""A loaded study: the cases that its settings give, and the score of a run."""

import itertools
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..case.bundled import bundled_cases, bundled_studies
from ..case.document import Document, Override, read_document
from ..case.geography import Placing
from ..case.loading import case_in, changed
from ..case.schema import Case
from ..case.section import suggestion, validate
from ..diagnostics.catalogue import every_figure, measured_figures
from ..diagnostics.variables import declaration_of
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from .fairness import cell_settings, common_mesh, common_times, overlaps
from .record import kept_study
from .schema import MAX_RUNS, Night, Settings, Study

_REPEAT_NOISE = 0.05  # K
_REPEAT_TURN = 137.5  # degrees; the golden angle, so that any number of repeats start evenly round
_MOST_CORNERS = 256


def find_study(name: str) -> Path:
    """A file, the folder of a study that has begun, or a bundled study."""
    if Path(name).is_file():
        return Path(name)
    if Path(name).is_dir() and kept_study(Path(name)).is_file():
        return kept_study(Path(name))
    if name in bundled_studies():
        return bundled_studies()[name]
    raise InputError(f"{name}: no such study file. {suggestion(name, list(bundled_studies()), 'bundled studies')}")


def is_study(name: str) -> bool:
    return "case" in read_document(Path(name)).data if Path(name).is_file() else name in bundled_studies()


@dataclass(frozen=True)
class Design:
    study: Study
    document: Document
    folder: Path

    @staticmethod
    def load(name: str, overrides: list[str]) -> "Design":
        """Overrides are of the case, as for a run."""
        path = find_study(name)
        document = read_document(path)
        check_version(path, document.data.get("format_version") or FORMAT_VERSION)
        extra = {each.partition("=")[0].strip(): Override.parse(each, f"--set {each}").value for each in overrides}

        def designed() -> Design:
            study = validate(Study, document).with_defaults(name=path.stem)
            return Design(study.model_copy(update={"set": study.set | extra}), document, path.parent)

        # Zones may be given by longitude and latitude, which takes the case's origin.
        place = document.data.get("place")
        if isinstance(place, dict) and (zones := place.pop("keep_out", None)):
            without_zones = designed()
            origin = without_zones.own_case({}, without_zones.study.nights[0]).site.origin
            place["keep_out"] = zones
            placing = Placing(document, path.parent, origin)
            placing.place_all(place, ("place", "keep_out"))
            if placing.origin != origin:
                raise document.error(("place", "keep_out"), "is on the Earth, but the case is not. Add a site.origin.")
        design = designed()
        design._check()
        return design

    def _check(self) -> None:
        study = self.study
        if self.most_runs > MAX_RUNS:
            raise self.document.error((), f"asks for {self.most_runs:,} runs, and the limit is {MAX_RUNS:,}. Split it.")
        for night in study.nights:
            case = self.own_case(self.example_settings()[0], night)
            for key in study.limits:  # a plugin's figures are known only once it has run
                if key != "power" and not declaration_of(key, every_figure()) and not case.output.diagnostics:
                    problem = "is not a figure. Use power, or a column of a run's series.csv."
                    raise self.document.error(("limits", key), problem)
            if study.objective == "protected-area" and not case.plants:
                raise self.document.error(("objective",), "is protected-area, so the case needs plants. Add them.")
            if (study.objective == "coldest" or study.place) and not case.blocks:
                raise self.document.error(("case",), "has no blocks, and this study needs a field. Add its outline.")
            names = [block.name for block in case.blocks]
            if study.block and study.block not in names:
                raise self.document.error(("block",), f"is not in the case. {suggestion(study.block, names, 'blocks')}")
            if study.place and len(case.fans) != 1:
                raise self.document.error(("case",), "must have one fan, the one to place copies of.")

    @property
    def most_runs(self) -> int:
        """For a coverage, as if the first count of fans holds up."""
        study = self.study
        settings = math.prod(map(len, study.sweep.values())) if study.sweep else len(study.runs)
        settings += sum(method.count for method in (study.sample, study.optimise) if method)
        if study.place:  # one fan alone, and then the screened layouts and the even one, in step and staggered
            settings += 1 + 2 * (study.place.confirm + 1)
        return (settings + 2 * study.repeats) * len(study.nights)

    @property
    def most_at_once(self) -> int:
        """The runs that do not wait for each other's results."""
        study = self.study
        if study.place:
            return 2 * (study.place.confirm + 1) * len(study.nights)
        listed = min(study.optimise.together, study.optimise.count) if study.optimise else len(self.listed_settings())
        return max(listed, 2 * study.repeats) * len(study.nights)

    def listed_settings(self) -> list[Settings]:
        """Those that are known before any run."""
        study = self.study
        if sample := study.sample:
            from scipy.stats import qmc

            shares = qmc.LatinHypercube(len(sample.ranges), seed=sample.seed).random(sample.count).tolist()
            return [
                {
                    key: span.setting(span.low + share * (span.high - span.low))
                    for (key, span), share in zip(sample.ranges.items(), row, strict=True)
                }
                for row in shares
            ]
        grid = itertools.product(*study.sweep.values()) if study.sweep else ()
        return [*study.runs, *(dict(zip(study.sweep, values, strict=True)) for values in grid)]

    def example_settings(self) -> list[Settings]:
        """Those that are listed; or for a search, each choice at each corner of its ranges."""
        method = self.study.optimise
        if not method:
            return self.listed_settings() or [{}]
        values = {key: [span.setting(span.low), span.setting(span.high)] for key, span in method.ranges.items()}
        values |= method.choices
        if math.prod(map(len, values.values())) <= _MOST_CORNERS:
            return [dict(zip(values, corner, strict=True)) for corner in itertools.product(*values.values())]
        first = {key: each[0] for key, each in values.items()}
        return [first | {key: value} for key, each in values.items() for value in each]

    def case(self, settings: Settings, night: Night, repeat: int = 0) -> Case:
        """On the mesh and over the times that it shares with the other settings."""
        times, meshes = self._common[night.name] if self.study.alike else ({}, {})
        case = self.own_case(settings | times | meshes.get(json.dumps(cell_settings(settings)), {}), night)
        changes: list[Any] = [(("output", "thresholds"), sorted({*case.output.thresholds, self.study.threshold}))]
        return changed(case, [*changes, *_another_course(case, repeat)])

    def own_case(self, settings: Settings, night: Night) -> Case:
        return case_in(self.case_file(night), self._overrides(self.study.set, night.set), self._overrides(settings))

    def case_file(self, night: Night) -> Path:
        name = night.case or self.study.case
        if (self.folder / name).is_file():
            return self.folder / name
        if name in bundled_cases():
            return bundled_cases()[name]
        problem = f"names {name}, which is no file in {self.folder} and no bundled case. Check the path."
        raise self.document.error(("nights",) if night.case else ("case",), problem)

    def _overrides(self, *groups: Settings) -> list[Override]:
        places = {given[-1]: place for given, place in reversed(self.document.places.items())}
        return [
            Override.parse(f"{key}={json.dumps(value, ensure_ascii=False)}", places.get(key, self.document.name))
            for settings in groups
            for key, value in settings.items()
        ]

    @cached_property
    def _common(self) -> dict[str, tuple[Settings, dict[str, Settings]]]:
        """By night: the keys for the times, and by the study's own mesh settings, those for the mesh."""
        common = {}
        for night in self.study.nights:
            alike: dict[str, list[Case]] = {}
            for settings in self.example_settings():
                alike.setdefault(json.dumps(cell_settings(settings)), []).append(self.own_case(settings, night))
            meshes = {
                own: self._unvaried(common_mesh(cases, bool(self.study.optimise))) for own, cases in alike.items()
            }
            common[night.name] = common_times([case for cases in alike.values() for case in cases]), meshes
        return common

    def _unvaried(self, keys: Settings) -> Settings:
        varied = {key for settings in self.example_settings() for key in settings}
        return {key: value for key, value in keys.items() if not overlaps(key, varied)}

    def figures(self, case: Case, summary: dict[str, Any]) -> dict[str, float]:
        """The objective first. Areas are of the mean warming."""
        study = self.study
        power = sum(fan.power for fan in case.fans)
        field = next(
            (each for each in summary.get("blocks", ()) if each["name"] == study.block), summary.get("planted")
        )
        warmed = (field["warming"] if field else summary["warming"]["time_mean"])["area"][str(study.threshold)] / 1e4
        protected = (field or summary)["plants"]["protected_area"] / 1e4 if case.plants else warmed
        objective = {
            "warmed-area": warmed,
            "protected-area": protected,
            "coldest": field and field["coldest"],
            "hectares-per-kilowatt": protected / (power / 1e3) if power else 0.0,
        }[study.objective]
        own = {name: value for name, value in measured_figures(summary).items() if name not in ("time", "steps")}
        return {"objective": objective, "power": power, **own}

    @property
    def objective_in_words(self) -> str:
        return {
            "warmed-area": f"hectares warmed by over {self.study.threshold:g} K",
            "protected-area": "hectares protected",
            "coldest": "°C at the coldest spot",
            "hectares-per-kilowatt": "hectares per kilowatt",
        }[self.study.objective]


def _another_course(case: Case, repeat: int) -> Iterable[Any]:
    """A repeat starts with a little noise, and with every full turn at another bearing."""
    if repeat:
        yield ("air", "noise"), {"amplitude": _REPEAT_NOISE, "seed": repeat}
        for number, fan in enumerate(case.fans):
            if fan.sweep and not fan.sweep.sector:
                yield ("fans", number, "sweep", "start"), (fan.sweep.start + _REPEAT_TURN * repeat) % 360
