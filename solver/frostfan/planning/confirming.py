"""A layout on the coldest hour of the worst nights, by the flow solver, beside the estimate."""

import logging
from typing import Any

import numpy as np
import pandas as pd

from frostfan_kernels.backends import Array

from ..case.crops import share_killed
from ..estimate.samples import LASTING_MAPS
from ..results.sampling import maps_at
from .crop import Crop
from .flow_runs import FlowRuns
from .night_cases import night_case
from .outlook import Outlook

log = logging.getLogger(__name__)

_LEAST_SAVED = 0.02  # of the buds; a night that fans leave as it is confirms nothing


def require_known_dates(outlook: Outlook) -> None:
    nights = outlook.whole_crop.nights
    for date in outlook.farm.plan.confirm.dates:
        if pd.Timestamp(date) not in nights.index:
            advice = "Take the date of one of the plan's nights on which the buds are awake."
            raise outlook.farm.document.error(("confirm", "dates"), f"has {date}, which is no frost night. {advice}")


def _estimated_kills(outlook: Outlook, crop: Crop, layout: Array) -> tuple[Array, Array]:
    """The share of the field's buds on each night, without the fans and with them."""
    gain = outlook.footprints.gains(crop.nights, crop.points).of(layout)
    return crop.killed().mean(axis=0), crop.killed(gain).mean(axis=0)


def worst_nights(outlook: Outlook, layout: Array) -> Any:
    """From the worst down, of those on which the layout saves buds."""
    harmful = outlook.whole_crop.on_harmful_nights()
    unprotected, protected = _estimated_kills(outlook, harmful, layout)
    order = np.argsort(-unprotected, kind="stable")
    return harmful.nights.iloc[order[(unprotected - protected)[order] > _LEAST_SAVED]]


def confirm(outlook: Outlook, layout: Array, flow_runs: FlowRuns) -> list[dict[str, Any]]:
    farm = outlook.farm
    asked = farm.plan.confirm
    if asked.dates:
        nights = outlook.nights.loc[pd.to_datetime(list(asked.dates))]
    else:
        nights = worst_nights(outlook, layout)[: asked.nights]
    if nights.empty:
        log.info("On no night do these fans save any buds, so there is nothing to confirm.")
    cases = [farm.case(night_case(farm, night, layout), ("confirm", "mesh")) for _, night in nights.iterrows()]
    folders = list(map(flow_runs.folder_for, cases))
    crop = outlook.crop_on(nights, outlook.whole_crop.points)
    unprotected, protected = _estimated_kills(outlook, crop, layout)
    rows = []
    for number, (case, (_, night)) in enumerate(zip(cases, nights.iterrows(), strict=True)):
        log.info("Confirming night %d of %d.", number + 1, len(cases))
        air, warming, with_fans, without = maps_at(flow_runs.run(case), LASTING_MAPS, crop.points)
        # The record says how cold the field's air was, and the run's own drifts from that as it settles.
        recorded = night["air"] + (crop.buds[:, number] - night["buds"]).mean()
        drift = (air - warming).mean() - recorded
        loss, bare = (
            share_killed(each - drift, night["kills_10"], night["kills_90"]).mean() for each in (with_fans, without)
        )
        rows.append(
            {
                "date": case.name,
                "fans": len(layout),
                "estimated": {"unprotected_loss": unprotected[number], "loss": protected[number]},
                "simulated": {"unprotected_loss": bare, "loss": loss, "drift": drift},
                "folder": f"runs/{folders[number].name}",
            }
        )
    return rows
