"""The one path by which stored data of an earlier format becomes today's.

Each step takes plain data from one format version to the next, and never writes a file. Tables
and fields.nc need none: their columns and variables are matched by name.
"""

import math
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Any, Literal

import yaml

from .formats import FORMAT_VERSION

Kind = Literal["case", "summary", "checkpoint", "study"]
Data = dict[str, Any]


def migrated(kind: Kind, data: Data, version: int, folder: Path) -> Data:
    """`folder` is where the file lies."""
    for step in range(max(version, 1), FORMAT_VERSION):
        data = _STEPS[step][kind](data, folder)
    return data


_SHEET_KEYS = (
    "diameter", "hub_height", "tilt", "thrust", "flow", "power", "figure_of_merit", "rpm", "rotation", "sweep_period",
    "litres_per_kwh", "blades", "loading",
)  # fmt: skip
_DERIVED_FAN_KEYS = ("thrust_coefficient", "torque_coefficient", "model", "smearing", "sweep", "bearing")


def _case_1(case: Data, folder: Path) -> Data:
    """A user's own file stays as it is. A run's filled case gains `stated`, and keeps its means of any length."""
    output = case.get("output")
    fans = case.get("fans")
    if not (isinstance(output, dict) and isinstance(fans, list) and {"mean_from", "window"} <= output.keys()):
        return case
    if not ("parallel" in case and "numerics" in case and all(isinstance(fan, dict) for fan in fans)):
        return case
    case = deepcopy(case)
    case["output"].setdefault("mean_period", 0.0)
    _keep_the_air_under_a_table_neutral(case)
    _keep_smooth_rotors_and_the_third_order(case)
    _take_lost_terrain_from_the_maps(case, folder)
    return case | {"stated": deepcopy(case) | {"fans": list(map(_as_stated, fans))}}


def _keep_the_air_under_a_table_neutral(case: Data) -> None:
    profile = case.get("air", {}).get("temperature", {})
    if profile.get("heights") and profile.get("temperatures"):
        height, reading = min(zip(map(float, profile["heights"]), map(float, profile["temperatures"]), strict=False))
        profile.setdefault("surface", reading + 0.0098 * height)


def _keep_smooth_rotors_and_the_third_order(case: Data) -> None:
    case["numerics"].setdefault("convection", "third-order")
    for fan in case["fans"]:
        fan.setdefault("turbulence", 0.0)


def _take_lost_terrain_from_the_maps(case: Data, folder: Path) -> None:
    """Format 1 named its terrain by a whole path, and kept no copy. But fields.nc holds the ground as it was run."""
    terrain = (case.get("site") or {}).get("terrain")
    file = terrain.get("file") if isinstance(terrain, dict) else None
    if file and not (folder / file).exists() and (folder / "fields.nc").exists():
        case["site"]["terrain"] = {"file": "fields.nc"}


def _as_stated(fan: Data) -> Data:
    """Without what followed from its machine. Any of that which was typed differs from it, and so comes back."""
    own = {key: value for key, value in fan.items() if key not in (*_SHEET_KEYS, *_DERIVED_FAN_KEYS)}
    sheet = {key: fan[key] for key in _SHEET_KEYS if key in fan}
    if "blades" in sheet:
        sheet.pop("figure_of_merit", None)
    return own | {"machine": fan.get("machine") or sheet}


def _summary_1(summary: Data, folder: Path) -> Data:
    """Its means ran from mean_from to the end, whole sweeps or not."""
    if "warming" not in summary:
        return summary
    try:
        case = yaml.load((folder / "case.yaml").read_bytes(), yaml.CSafeLoader)
        start = min(case["output"]["mean_from"], summary["time"])
        end = summary["time"]
        lasting = all(_has_lasted_1(each, start, end) for each in (*case["fans"], *case["heaters"]))
    except (OSError, yaml.YAMLError, LookupError, TypeError):  # the figures open all the same
        start = 0.0
        end = summary["time"]
        lasting = False
    summary["warming"]["time_mean"] |= {"start": start, "end": end}
    summary["warming"]["lasting"] = lasting
    until = {"series.csv": end} if summary["status"] == "finished" else {}
    return summary | {"sprinklers": [], "physics": 1, "identity": None, "tables_until": until, "plugin_figures": {}}


def _has_lasted_1(protector: Data, start: float, end: float) -> bool:
    period = protector.get("sweep", {}).get("period")
    is_whole = end - start >= (period or 60) and not (period and abs(math.remainder(end - start, period)) > 1e-6)
    return bool(is_whole and start >= protector["start"] + min(period or 300, 300))


def _checkpoint_1(record: Data, folder: Path) -> Data:
    case = record["case"]
    simulation = record["simulation"]
    case["output"]["mean_period"] = 0.0
    _keep_the_air_under_a_table_neutral(case)
    _keep_smooth_rotors_and_the_third_order(case)
    ground = case["boundaries"]["ground"]
    simulation["head_starts"] = dict.fromkeys(simulation["processes"], 0.0)
    simulation["head_starts"]["Ground"] = 0.0 if ground["times"] else case["time"]["spin_up"]
    simulation["processes"]["Ground"] = {"rate": ground["cooling_rate"] or 0.0, "offset": 0.0}
    for memory in (each for each in simulation["processes"].values() if "switches" in each):
        memory["over_the_outside"] = 0.0
    simulation["measures"]["predictor_error"] = simulation["measures"].pop("surprise")
    return record | {
        "physics": 1,
        "defaults_of": 1,
        "inputs": {},
        "baseline": {"kind": _baseline_1(case)},
        "diagnostics": {"Probes": {"sums": record["probes"], "whole": {}}},
        "tables_until": {},
    }


def _baseline_1(case: Data) -> str:
    """What warming was measured from, which went by the case alone."""
    air = case["air"]
    turbulence = case["turbulence"]
    walls = [wall for wall in case["boundaries"].values() if wall]
    has_a_sky = air.get("dew_point") is not None or air.get("sky_radiation") is not None
    changes = [
        case["boundaries"]["ground"]["heat"] not in ("adiabatic", "fixed"),
        has_a_sky and any(block["height"] for block in case["blocks"]),
        turbulence["viscosity"] or turbulence["least_viscosity"] or turbulence["model"] == "k-epsilon",
        air["wind"] or case["site"]["terrain"] or any(wall["temperature"] is not None for wall in walls),
        case["plants"] or case["sources"] or case["output"]["window"],
    ]
    if not any(changes):
        return "start"
    return "twin" if case["fans"] or case["heaters"] else "own"


def _study_1(record: Data, folder: Path) -> Data:
    """Its verdict knew only the scatter of repeats, and is judged again."""
    record.pop("lead_is_clear", None)
    for setting in record["settings"]:  # in a placement, only layouts of the last count of fans did
        values = setting["values"]
        best = record.get("best", setting)["values"]
        setting["competes"] = "placement" not in record or ("positions" in values and values["fans"] == best["fans"])
    return record | {"physics": 1, "meshes": [record["mesh"]], "doubts": [], "lasting": None}


_STEPS: dict[int, dict[Kind, Callable[[Data, Path], Data]]] = {
    1: {"case": _case_1, "summary": _summary_1, "checkpoint": _checkpoint_1, "study": _study_1},
}
