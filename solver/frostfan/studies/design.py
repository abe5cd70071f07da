"""A loaded study: the cases that its settings give, and the score of a run."""

import itertools
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..case.bundled import bundled_cases, bundled_studies
from ..case.document import Document, Key, read_document
from ..case.geography import Placing
from ..case.loading import case_of
from ..case.schema import Case
from ..case.section import suggestion, validate
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..output.tables import numeric_columns
from .schema import MAX_RUNS, Night, Settings, Study

_REPEAT_NOISE = 0.05  # K
_LIMITABLE = ("fans.", "heaters.", "warming.", "planted.", "blocks.", "plants.", "probes.", "flow.")


def find_study(name: str) -> Path:
    if Path(name).is_file():
        return Path(name)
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
        extra = {key.strip(): _Typed(value) for key, _, value in (each.partition("=") for each in overrides)}

        def designed() -> Design:
            study = validate(Study, document).with_defaults(name=path.stem)
            return Design(study.model_copy(update={"set": study.set | extra}), document, path.parent)

        # Zones may be given by longitude and latitude, which takes the case's origin.
        if isinstance(place := document.data.get("place"), dict) and (zones := place.pop("keep_out", None)):
            without_zones = designed()
            origin = without_zones.case({}, without_zones.study.nights[0]).site.origin
            placing, place["keep_out"] = Placing(document, path.parent, origin), zones
            placing.place_all(place, ("place", "keep_out"))
            if placing.origin != origin:
                raise document.error(("place", "keep_out"), "is on the Earth, but the case is not. Add a site.origin.")
        (design := designed())._check()
        return design

    def _check(self) -> None:
        study = self.study
        if self.most_runs > MAX_RUNS:
            raise self.document.error((), f"asks for {self.most_runs:,} runs, and the limit is {MAX_RUNS:,}. Split it.")
        for key in (key for key in study.limits if not key.startswith(_LIMITABLE) and key != "power"):
            raise self.document.error(("limits", key), "is not a figure. Use power, or a column of a run's series.csv.")
        for case in (self.case({}, night) for night in study.nights):
            if study.objective == "protected-area" and not case.plants:
                raise self.document.error(("objective",), "is protected-area, so the case needs plants. Add them.")
            if (study.objective == "coldest" or study.place) and not case.blocks:
                raise self.document.error(("case",), "has no blocks, and this study needs a field. Add its outline.")
            if study.block and study.block not in (names := [block.name for block in case.blocks]):
                raise self.document.error(("block",), f"is not in the case. {suggestion(study.block, names, 'blocks')}")
            if study.place and len(case.fans) != 1:
                raise self.document.error(("case",), "must have one fan, the one to place copies of.")

    @property
    def most_runs(self) -> int:
        """For a coverage, as if the first count of fans holds up."""
        study = self.study
        settings = math.prod(map(len, study.sweep.values())) if study.sweep else len(study.runs)
        settings += sum(method.count for method in (study.sample, study.optimise) if method)
        settings += 2 * study.place.confirm + 3 if study.place else 0
        return (settings + 2 * study.repeats) * len(study.nights)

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

    def case(self, settings: Settings, night: Night, repeat: int = 0) -> Case:
        """A repeat starts with a little noise, so that its turbulence takes another course."""
        study = self.study
        path = _case_file(
            self.document, self.folder, ("nights",) if night.case else ("case",), night.case or study.case
        )
        document = read_document(path)
        noise = {"air.noise": {"amplitude": _REPEAT_NOISE, "seed": repeat}} if repeat else {}
        for key, value in (*study.set.items(), *night.set.items(), *settings.items(), *noise.items()):
            text = value if isinstance(value, _Typed) else json.dumps(value, ensure_ascii=False)
            place = next((at for given, at in self.document.places.items() if given[-1] == key), self.document.name)
            document.override(f"{key}={text}", place)
        case = case_of(document, path)
        thresholds = tuple(sorted({*case.output.thresholds, study.threshold}))
        return case.model_copy(update={"output": case.output.model_copy(update={"thresholds": thresholds})})

    def figures(self, case: Case, summary: dict[str, Any]) -> dict[str, float]:
        """The objective first. Areas are of the mean warming since `output.mean_from`."""
        study, power = self.study, sum(fan.power for fan in case.fans)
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
        own = {name: value for name, value in numeric_columns(summary) if name.startswith(_LIMITABLE)}
        return {"objective": objective, "power": power, **own}

    @property
    def objective_in_words(self) -> str:
        return {
            "warmed-area": f"hectares warmed by over {self.study.threshold:g} K",
            "protected-area": "hectares protected",
            "coldest": "°C at the coldest spot",
            "hectares-per-kilowatt": "hectares per kilowatt",
        }[self.study.objective]


class _Typed(str):
    """YAML from the command line."""


def _case_file(document: Document, folder: Path, key: Key, name: str) -> Path:
    if (folder / name).is_file():
        return folder / name
    if name in bundled_cases():
        return bundled_cases()[name]
    raise document.error(key, f"names {name}, which is no file in {folder} and no bundled case. Check the path.")
