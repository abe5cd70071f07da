"""The files that a case names. Tables are read into the case; rasters and runs stay files, known by whole paths."""

from pathlib import Path
from typing import Any

from ..files_read import note_file
from .air import Air
from .boundaries import Ground
from .document import Key
from .profile_table import read_profile, read_series, read_wind
from .schema import Case
from .section import with_columns
from .sheets import with_sheet_read
from .site import Terrain

TERRAIN: Key = ("site", "terrain", "file")
ROUGHNESS_MAP: Key = ("boundaries", "ground", "roughness_map")
START_FROM: Key = ("start_from",)


def named_files(case: Case) -> dict[Key, Path]:
    """Those that a loaded case still needs."""
    names = {
        TERRAIN: case.site.terrain and case.site.terrain.file,
        ROUGHNESS_MAP: case.boundaries.ground.roughness_map,
        START_FROM: case.start_from,
    }
    return {key: Path(name) for key, name in names.items() if name}


def with_files_read(case: Case, folder: Path) -> Case:
    sections: dict[str, Any] = {
        "fans": tuple(with_sheet_read(case, number, folder) for number in range(len(case.fans))),
        "air": _air(case, folder),
    }
    ground = case.boundaries.ground
    if ground.file or ground.roughness_map:
        sections["boundaries"] = case.boundaries.model_copy(update={"ground": _ground(ground, folder, case.time.start)})
    if (terrain := case.site.terrain) and terrain.file:
        terrain = terrain.model_copy(update={"file": _whole(folder, terrain.file)})
        terrain = terrain if terrain.given("scale") or terrain.is_a_runs_own else _in_its_own_unit(case, terrain)
        sections["site"] = case.site.model_copy(update={"terrain": terrain})
    if case.start_from:
        sections["start_from"] = _whole(folder, case.start_from)
    return case.model_copy(update=sections)


def _in_its_own_unit(case: Case, terrain: Terrain) -> Terrain:
    from ..reading.rasters import metres_per_unit  # rasterio is slow to load

    if (scale := metres_per_unit(Path(terrain.file or ""), terrain.crs)) is None:
        problem = "is laid out in feet, and does not say what its heights are in."
        raise case.error(TERRAIN, f"{problem} Add site.terrain.scale: 0.3048 for feet, or 1 for metres.")
    return terrain if scale == 1 else terrain.model_copy(update={"scale": scale})


def _whole(folder: Path, name: str) -> str:
    note_file(folder / name)
    return str((folder / name).resolve())


def _air(case: Case, folder: Path) -> Air:
    air = case.air
    if air.record and air.record.file:
        from .record_file import with_record_read  # pandas is slow to load

        air = air.model_copy(update={"record": with_record_read(case, air.record, folder)})
    if air.temperature.file:
        heights, temperatures = read_profile(folder / air.temperature.file)
        table = air.temperature.model_copy(update={"heights": heights, "temperatures": temperatures, "file": None})
        air = air.model_copy(update={"temperature": table})
    if air.wind and air.wind.file:
        path = folder / air.wind.file
        air = air.model_copy(update={"wind": with_columns(air.wind, path, read_wind(path))})
    return air


def _ground(ground: Ground, folder: Path, start: str | None) -> Ground:
    if ground.file:
        ground = with_columns(ground, folder / ground.file, read_series(folder / ground.file, start))
    if ground.roughness_map:
        ground = ground.model_copy(update={"roughness_map": _whole(folder, ground.roughness_map)})
    return ground
