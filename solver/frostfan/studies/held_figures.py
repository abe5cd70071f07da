"""What of a study a regression test holds: each setting's score, and the chief figures and maps of each run."""

from pathlib import Path

from ..errors import InputError
from ..regression.held_file import Held, HeldFigure
from ..regression.run_figures import of_a_run
from .record import read_record

_OF_EACH_RUN = (
    "steps",
    "effort.iterations",
    "warming.time_mean.mean",
    "warming.time_mean.max",
    "mean_warming",
    "mean_temperature",
)
_TILES = 6
_ROUND_OFF = 1e-3


def of_a_study(folder: Path, tolerance: float) -> list[Held]:
    """Each is named by its setting, since a run's own name changes with whatever changes its answer."""
    record = read_record(folder)
    if record["status"] != "finished":
        raise InputError(f"{folder}: the study is {record['status']}, not finished. Run it again to go on.")
    held: list[Held] = [HeldFigure(name=name, value=record[name]) for name in ("runs", "failed")]
    for setting in record["settings"]:
        if setting["score"] is None:
            continue
        words = [f"{key}={value}" for key, value in setting["values"].items() if key != "screened"]
        if setting["repeat"]:
            words.append(f"repeat {setting['repeat']}")
        name = ", ".join(words)
        held.append(HeldFigure(name=f"{name}: score", value=setting["score"], tolerance=tolerance, margin=_ROUND_OFF))
        for night, run in enumerate(setting["runs"], 1):
            label = f"{name}, night {night}" if len(setting["runs"]) > 1 else name
            own = (each for each in of_a_run(folder / "runs" / run, tolerance, _TILES) if each.name in _OF_EACH_RUN)
            held += [each.model_copy(update={"name": f"{label}: {each.name}"}) for each in own]
    return list({each.name: each for each in held}.values())
