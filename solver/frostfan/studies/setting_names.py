"""What a study's settings are called, so that no reader meets a run by its digest alone."""

import re
from pathlib import Path
from typing import Any

from ..results.folder import STUDY_RECORD
from .record import read_record

_NAMES_A_MACHINE = re.compile(r"fans(\.\d+(\.machine)?)?")


def names_a_machine(key: str) -> bool:
    return bool(_NAMES_A_MACHINE.fullmatch(key))


def setting_in_words(values: dict[str, Any]) -> str:
    if "layout" in values and "positions" in values:
        places = ", ".join(f"({east:.0f}, {north:.0f})" for east, north in values["positions"])
        fans = "one fan" if values["fans"] == 1 else f"{values['fans']} fans"
        return f'"{values["layout"]}": {fans} at {places} m, sweeps {values["sweeps"]}'
    return ", ".join(f"{key} = {value}" for key, value in values.items()) or "the case as it is"


def run_in_words(folder: Path) -> str:
    """A study's run goes by its setting, and any other by its folder."""
    run = folder.resolve()
    study = run.parent.parent
    if run.parent.name == "runs" and (study / STUDY_RECORD).exists():
        for setting in read_record(study)["settings"]:
            if run.name in setting["runs"]:
                return setting_in_words(setting["values"]) + _which_run(setting, run.name)
    return str(folder)


def _which_run(setting: dict[str, Any], name: str) -> str:
    night = f", night {setting['runs'].index(name) + 1}" if len(setting["runs"]) > 1 else ""
    repeat = f", repeat {setting['repeat']}" if setting["repeat"] else ""
    return night + repeat
