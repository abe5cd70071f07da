"""Fit the table to the runs of the study `footprints`, and find its error on runs that are left out in turn."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from frostfan_kernels.backends import Array

from ..formats import FORMAT_VERSION, PHYSICS, as_json
from .buds import bud_chill
from .combining import Combination
from .regression import Evidence, Kernel
from .rings import between_rings
from .samples import AREAS, EAST, NEAR, NORTH, RADII, Sample
from .scaling import Scaled
from .settling import USUAL_SETTLING, cooling, cooling_by_the_leaves
from .shape import USUAL, shape
from .table import Footprint, Model, warming_of

_EVERY_OTHER = np.s_[::2, ::2]
_ROUNDS = 12
_TUNING_ROUND = 6
_ROUNDS_FOR_A_FOLD = 3
_FOLDS = 12
_NOISE = 0.07  # of a whole map, in √K
_NEAR_WEIGHTS = (2.5, 0.5)
_DETAIL_SCATTER = 2.0  # the variance of a run's own detail, over that of the kernel's smooth part
_NUDGE = 1e-4
_TWO_IN_THREE = 68


@dataclass(frozen=True)
class _Fit:
    """Gauss-Newton: each round takes the shape to be linear in its parameters, and solves the regression for them."""

    samples: Sequence[Sample]
    settling: Array
    features: Array
    parameters: Array  # of each run's own shape
    kernel: Kernel
    sizes: Array

    def _runs(self) -> Iterator[tuple[Sample, Scaled, Array]]:
        for sample, parameters in zip(self.samples, self.parameters, strict=True):
            yield sample, Scaled.of(sample.conditions, self.settling), parameters

    def evidence(self) -> Evidence:
        pairs = [_evidence_of(*each) for each in self._runs()]
        return Evidence(self.features, *map(np.array, zip(*pairs, strict=True)))

    def improved(self, tuning: bool = False) -> "_Fit":
        evidence = self.evidence()
        kernel, sizes = evidence.likeliest(self.kernel, self.sizes) if tuning else (self.kernel, self.sizes)
        solved = USUAL + kernel.among(self.features) @ evidence.coefficients(kernel, sizes)
        return replace(self, parameters=(self.parameters + solved) / 2, kernel=kernel, sizes=sizes)

    def without(self, left_out: Array) -> "_Fit":
        kept = [sample for sample, is_out in zip(self.samples, left_out, strict=True) if not is_out]
        fit = replace(self, samples=kept, features=self.features[~left_out], parameters=self.parameters[~left_out])
        for _ in range(_ROUNDS_FOR_A_FOLD):
            fit = fit.improved()
        return fit

    def model(self, middle: Array, spread: Array) -> Model:
        details = np.array([_detail_of(*each) for each in self._runs()])
        covariance = self.kernel.between(self.features, self.features) + _DETAIL_SCATTER * np.eye(len(details))
        of_the_detail = np.tensordot(np.linalg.inv(covariance), details, 1)
        of_the_shape = self.evidence().coefficients(self.kernel, self.sizes)
        return Model(self.settling, middle, spread, self.features, self.kernel.logs, of_the_shape, of_the_detail)


def _evidence_of(sample: Sample, scaled: Scaled, parameters: Array) -> tuple[Array, Array]:
    along, across = (each[_EVERY_OTHER].ravel() / scaled.length for each in scaled.in_the_drift(EAST, NORTH))
    areas = (AREAS * np.where(sample.is_near, *_NEAR_WEIGHTS))[_EVERY_OTHER].ravel()
    weights = np.sqrt(areas / AREAS[_EVERY_OTHER].sum() * scaled.inversion) / _NOISE
    nudged = parameters[:, None, None] + _NUDGE * np.eye(len(parameters) + 1)[1:, :, None]
    own, *others = shape(nudged, scaled.drifting, along, across)
    basis, triangle = np.linalg.qr(((others - own) / _NUDGE * weights).T)
    misfit = (sample.warming[_EVERY_OTHER].ravel() / scaled.inversion - own) * weights
    return triangle, basis.T @ misfit + triangle @ (parameters - USUAL)


def _detail_of(sample: Sample, scaled: Scaled, parameters: Array) -> Array:
    misfit = sample.warming / scaled.inversion - Footprint(scaled, parameters, 0 * AREAS).share(EAST, NORTH)
    sine, cosine = np.sin(scaled.heading), np.cos(scaled.heading)
    return between_rings(misfit, RADII, NORTH * sine + EAST * cosine, NORTH * cosine - EAST * sine)


def _settling(singles: Sequence[Sample]) -> Array:
    def misfit(sample: Sample, constants: Array) -> float:
        conditions = sample.conditions
        simulated = sample.buds["starting_air"] - sample.buds["air"]
        return (cooling(conditions, constants) - simulated) / (conditions.inversion + cooling_by_the_leaves(conditions))

    found = least_squares(lambda own: [misfit(each, own) for each in singles], USUAL_SETTLING, bounds=(0, np.inf))
    return np.asarray(found.x)


def _combination(groups: Sequence[Sample], singles: Sequence[Sample], settling: Array) -> Combination:
    """Each group is set against the run of one fan on its night, so that the model's error is no part of this."""
    pairs = [(group, single) for group in groups for single in singles if single.conditions == group.conditions]

    def misfits(values: Array) -> Array:
        found = []
        for group, single in pairs:
            own = single.warming / Scaled.of(single.conditions, settling).inversion
            combined = Combination(*values).of(between_rings(own, RADII, EAST - x, NORTH - y) for x, y in group.places)
            misfit = combined - group.warming / Scaled.of(group.conditions, settling).inversion
            found.append((misfit * np.sqrt(AREAS))[group.is_near])
        return np.concatenate(found)

    return Combination(*least_squares(misfits, [1.5, 2.0], bounds=([1, 1], [4, 20])).x.tolist())


def _buds(singles: Sequence[Sample], settling: Array) -> dict[str, float]:
    """From the runs that are like a plan's nights: with a drift, and with no leaves that cool the air."""
    alike = [each for each in singles if each.buds["wind"] and not each.conditions.leaf_cooling]

    def misfits(values: Array) -> Array:
        return np.array([_chill_of(each, *values) - each.buds["chill"] for each in alike])

    chill = least_squares(misfits, [0.2, 5.0], bounds=(0, [1, 50]), diff_step=0.05)
    rows = []
    for each in alike:
        near = np.hypot(EAST, NORTH) < NEAR
        share = each.warming[near] / Scaled.of(each.conditions, settling).inversion
        columns = [each.warming[near], each.buds["chill"] * share, each.bud_gain[near]]
        rows.append(np.column_stack(columns) * np.sqrt(AREAS[near])[:, None])
    stacked = np.vstack(rows)
    of_the_warming, of_the_chill = np.linalg.lstsq(stacked[:, :2], stacked[:, 2])[0]
    return {
        "of_the_wind": chill.x[0],
        "shelter": chill.x[1],
        "chill_error": np.sqrt(np.mean(chill.fun**2)),
        "of_the_warming": of_the_warming,
        "of_the_chill": of_the_chill,
    }


def _chill_of(sample: Sample, of_the_wind: float, shelter: float) -> float:
    buds = sample.buds
    speed = of_the_wind * np.exp(-shelter * sample.conditions.around.tree_drag) * buds["wind"]
    ground = buds["starting_air"] + sample.conditions.rises[0]
    shares = buds["sky_share"], buds["ground_share"]
    return float(bud_chill(buds["air"], ground, buds["dew_point"], 0.0, speed, shares))


def _left_out_in_turn(fit: _Fit, middle: Array, spread: Array) -> Iterator[dict[str, float]]:
    """The kernel's weights are those of the whole fit, which flatters these a little."""
    for fold in range(_FOLDS):
        left_out = np.arange(len(fit.samples)) % _FOLDS == fold
        model = fit.without(left_out).model(middle, spread)
        for number in np.flatnonzero(left_out).tolist():
            sample = fit.samples[number]
            footprint = model.footprint(sample.conditions)
            yield sample.errors_of(footprint.scale * footprint.share(EAST, NORTH)) | {"scale": footprint.scale}


def fitted(samples: Sequence[Sample]) -> tuple[Model, dict[str, Any]]:
    singles = [each for each in samples if len(each.places) == 1]
    groups = [each for each in samples if len(each.places) > 1]
    settling = _settling(singles)
    features = np.array([Scaled.of(each.conditions, settling).features for each in singles])
    middle, spread = features.mean(axis=0), features.std(axis=0)
    parameters = np.tile(USUAL, (len(singles), 1))
    fit = _Fit(
        singles, settling, (features - middle) / spread, parameters, Kernel.usual(len(middle)), np.full(len(USUAL), 0.3)
    )
    for number in range(_ROUNDS):
        fit = fit.improved(tuning=number == _TUNING_ROUND)
    model = fit.model(middle, spread)
    combination = _combination(groups, singles, settling)
    checks = list(_left_out_in_turn(fit, middle, spread))
    sizes = {
        "rms": [each["rms"] / each["scale"] for each in checks],
        "area": [abs(each[key]) for each in checks for key in ("area_0.5", "area_1.0") if key in each],
        "mean": [abs(each["mean"]) for each in checks],
    }
    return model, {
        "format_version": FORMAT_VERSION,
        "physics": PHYSICS,
        "combination": asdict(combination),
        "buds": _buds(singles, settling),
        "errors": {name: np.percentile(values, _TWO_IN_THREE) for name, values in sizes.items()},
        "left_out": checks,
        "groups": [errors_on(each, model, combination) for each in groups],
        "runs": [each.about for each in samples],
    }


def errors_on(sample: Sample, model: Model, combination: Combination) -> dict[str, float]:
    footprints = [model.footprint(sample.conditions)] * len(sample.places)
    return sample.errors_of(warming_of(footprints, sample.places, combination, EAST, NORTH))


def write_table(path: Path, samples: Sequence[Sample]) -> dict[str, Any]:
    """With the samples themselves, so that it can be fitted again, or to more runs, without their folders."""
    model, about = fitted(samples)
    arrays: dict[str, Any] = asdict(model) | {"of_the_detail": model.of_the_detail.astype(np.float16)}
    arrays |= {
        name: np.array([getattr(each, name) for each in samples], np.float16) for name in ("warming", "bud_gain")
    }
    np.savez_compressed(path, about=json.dumps(as_json(about)).encode(), **arrays)
    return about


def samples_in(path: Path) -> list[Sample]:
    with np.load(path) as stored:
        runs = json.loads(stored["about"].item())["runs"]
        return list(map(Sample.restored, runs, stored["warming"].astype(float), stored["bud_gain"].astype(float)))
