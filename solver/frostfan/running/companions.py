"""The runs without fans or heaters that a case needs first: its spin-up, and its twin."""

import hashlib
import json
from pathlib import Path
from typing import Any

from ..case.document import Document
from ..case.loading import case_data, case_of
from ..case.schema import Case
from ..mesh import Mesh

SPIN_UP, TWIN = "spin-up", "without-fans"
_COLUMN_STEP = 10.0  # s; nothing moves in a lone column, so only the soil's and the plants' accuracy limits it


def needs_twin(case: Case) -> bool:
    return bool(case.fans or case.heaters) and not case.is_still


def spin_up_of(case: Case, mesh: Mesh) -> Case:
    """It ends where the case starts."""
    data, length = _unprotected(case, mesh, SPIN_UP), case.time.spin_up
    data["time"] |= {"end": length, "spin_up": 0, "steady": case.time.steady}
    data["time"].pop("start", None)
    data["output"] |= {"every": length / 10, "probes": [], "mean_from": 0, "window": 0, "volumes": False}
    ground = data["boundaries"]["ground"]
    ground["times"] = [time + length for time in ground["times"]]
    return _loaded(data)


def twin_of(case: Case, mesh: Mesh) -> Case:
    data = _unprotected(case, mesh, TWIN)
    data["output"]["volumes"] = False
    return _loaded(data)


def digest(case: Case) -> str:
    """The same for all cases that would give the same run. Its first letter keeps it text in a spreadsheet.

    Defaults and the last digits are left out, so that a release with more keys finds a study's runs again.
    """
    data = json.loads(case.model_dump_json(exclude_defaults=True), parse_float=lambda number: f"{float(number):.9g}")
    text = json.dumps(data, sort_keys=True)
    return "r" + hashlib.sha256(text.encode()).hexdigest()[:12]


def _unprotected(case: Case, mesh: Mesh, name: str) -> dict[str, Any]:
    data: dict[str, Any] = case_data(case) | {"name": name, "fans": [], "heaters": []}
    lines = {axis: line.faces.tolist() for axis, line in zip("xyz", mesh.axes, strict=True)}
    data["mesh"] = {"lines": lines, "spacing": case.mesh.spacing}
    del data["domain"]
    if case.is_uniform:
        lines |= {"x": list(case.domain.x), "y": list(case.domain.y)}
        data["boundaries"] = {key: data["boundaries"][key] for key in ("ground", "top")} | {"sides": "periodic"}
        data["mesh"] = {"lines": lines}
        data["time"]["step"] = _COLUMN_STEP
        data |= {"parallel": {}, "windbreaks": [], "blocks": []}
        data["air"].pop("noise", None)
    return data


def _loaded(data: dict[str, Any]) -> Case:
    return case_of(Document(data["name"], data), Path(data["name"]))
