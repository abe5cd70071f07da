"""All the figures of a plan, as plan.json holds them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..estimate.table import shipped_table
from ..formats import FORMAT_VERSION, PHYSICS
from ..version import __version__
from . import rivals
from .assumptions import assumptions_of
from .cautions import warnings_of
from .money import appraisal, nets
from .outlook import Outlook


def record_of(outlook: Outlook, layouts: list[Array]) -> dict[str, Any]:
    farm = outlook.farm
    plan = farm.plan
    figures = list(map(outlook.figures, layouts))
    unprotected = outlook.unprotected
    record = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "physics": PHYSICS,
        "name": plan.name,
        "crop": plan.crop,
        "currency": plan.currency,
        "origin": farm.origin.model_dump(),
        "hectares": farm.hectares,
        "crop_worth": outlook.worth,
        "seasons": len(outlook.years),
        "years": outlook.years,
        "unprotected_loss": unprotected.mean(),
        "season_losses": unprotected,
        "worst_season": {"year": outlook.years[unprotected.argmax()], "loss": unprotected.max()},
        "recommended_fans": int(np.argmax(nets(figures))),
        "layouts": figures,
        "sprinklers": _rival(outlook, *rivals.sprinklers(farm, outlook.crop, outlook.hours("water_hours"))),
        "heaters": _rival(outlook, *rivals.heaters(farm, outlook.crop, outlook.hours("fire_hours"))),
        "stages": [{"year": season.year, "dates": season.first_dates} for season in outlook.seasons if season.counts],
        "nights": list(_nights(outlook)),
        "warming_error": shipped_table().warming_error,
        "confirmed": [],
        "assumptions": assumptions_of(plan, farm.document),
        "notes": [*outlook.days.notes, *_season_notes(outlook)],
    }
    return record | {"warnings": list(warnings_of(outlook, record))}


def _rival(outlook: Outlook, outlay: Any, losses: Array) -> dict[str, Any]:
    return appraisal(outlay, outlook.worth, outlook.unprotected, losses, outlook.years)


def _nights(outlook: Outlook) -> Iterator[dict[str, Any]]:
    crop = outlook.whole_crop
    killed = dict(zip(crop.nights.index, crop.killed().mean(axis=0), strict=True))
    for night in outlook.nights.itertuples():
        loss = killed.get(night.Index, 0.0)
        if night.minimum < 0 or loss >= 0.005:
            yield {
                "date": f"{night.Index:%Y-%m-%d}",
                "stage": night.stage,
                "minimum": round(night.minimum, 2),
                "buds": round(night.buds, 2),
                "inversion": round(night.inversion, 2),
                "wind": round(night.wind, 2),
                "unprotected_loss": round(loss, 4),
                "counted": night.counts,
            }


def _season_notes(outlook: Outlook) -> Iterator[str]:
    years_by_note: dict[str, list[int]] = {}
    for season in outlook.seasons:
        notes = season.notes if season.counts else ("too few of the nights at risk were recorded, so it is left out",)
        if season.counts and season.missing:
            notes = (*notes, "a few nights at risk are not recorded whole")
        for note in notes:
            years_by_note.setdefault(note, []).append(season.year)
    for note, years in years_by_note.items():
        yield f"For the spring of {', '.join(map(str, years))}, {note}."
