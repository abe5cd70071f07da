"""Fill in the defaults of the night's air and ground, and of what grows and burns on it."""

import math
from pathlib import Path

import numpy as np

from .air import Air
from .boundaries import SIDE_NAMES, Boundaries, Ground, Side, Soil
from .crops import critical_temperatures
from .profile_table import read_profile, read_series, read_wind
from .protection import MAX_HEATERS, Heaters, Plants
from .schema import Case
from .section import with_columns
from .site import Block, Site
from .wind import Wind

_CALM_MIXING = 0.002  # m²/s; it lets an inversion grow some 10 m deep in four calm hours
_DEW_POINT_DEPRESSION = 2.0  # K
_LEAF_AREA_DENSITY = 0.3  # m²/m³, as Dai et al. (2024) take for pears in bloom
_OIL_PER_JOULE = 2.8 / 29e3  # litres an hour for each watt
_EARTH_ROTATION = 7.292115e-5


def complete_night(case: Case, folder: Path) -> Case:
    boundaries = _boundaries(case, folder)
    sections = {
        "boundaries": boundaries,
        "air": _air(case, boundaries.ground, folder),
        "site": _site(case.site, folder),
        "turbulence": case.turbulence.with_defaults(least_viscosity=_CALM_MIXING * boundaries.ground.evolves),
        "blocks": tuple(_block(block, f"block {n + 1}") for n, block in enumerate(case.blocks)),
        "heaters": tuple(_heaters(case, number) for number in range(len(case.heaters))),
        "plants": case.plants and _plants(case, case.plants),
    }
    return case.model_copy(update=sections)


def _boundaries(case: Case, folder: Path) -> Boundaries:
    boundaries, ground = case.boundaries, case.boundaries.ground
    if ground.file:
        ground = with_columns(ground, folder / ground.file, read_series(folder / ground.file))
    if ground.evolves:
        ground = ground.with_defaults(type="monin-obukhov")
    if ground.heat == "energy-balance":
        ground = ground.with_defaults(soil=Soil())
    if ground.roughness_map:
        ground = ground.model_copy(update={"roughness_map": str((folder / ground.roughness_map).resolve())})
    sides = {name: getattr(boundaries, name) for name in ("sides", *SIDE_NAMES[0], *SIDE_NAMES[1])}
    if case.air.wind:
        is_geostrophic = case.air.wind.profile == "geostrophic"
        sides["sides"] = boundaries.sides.with_defaults(type="periodic" if is_geostrophic else "open")

    def completed(side: Side | None) -> Side | None:
        """Over ground that cools, air that came in at the starting temperature would be too warm."""
        return side.with_defaults(heat="fixed") if side and side.type == "open" and not ground.evolves else side

    return boundaries.model_copy(update={name: completed(side) for name, side in sides.items()} | {"ground": ground})


def _air(case: Case, ground: Ground, folder: Path) -> Air:
    air = case.air
    if air.temperature.file:
        heights, temperatures = read_profile(folder / air.temperature.file)
        table = air.temperature.model_copy(update={"heights": heights, "temperatures": temperatures, "file": None})
        air = air.model_copy(update={"temperature": table})
    if air.wind:
        air = air.model_copy(update={"wind": _wind(air.wind, ground, folder)})
        if air.wind and air.wind.profile == "geostrophic" and case.site.origin:
            latitude = math.radians(case.site.origin.latitude)
            air = air.with_defaults(coriolis_parameter=2 * _EARTH_ROTATION * math.sin(latitude))
    if air.dew_point is None and (case.plants or (ground.heat == "energy-balance" and not air.sky)):
        air = air.model_copy(update={"dew_point": round(air.screen_temperature - _DEW_POINT_DEPRESSION, 2)})
        case.notes.append(f"Assumed a dew point of {air.dew_point:g} °C, 2 K under the air's; set air.dew_point.")
    return air


def _wind(wind: Wind, ground: Ground, folder: Path) -> Wind | None:
    """None if it is calm."""
    if wind.file:
        wind = with_columns(wind, folder / wind.file, read_wind(folder / wind.file))
    wind = wind.with_defaults(roughness=ground.roughness)
    if wind.heights:
        wind = wind.model_copy(update={"profile": "table"})
        wind = wind.model_copy(update={"speed": float(np.hypot(*wind.velocity(wind.height)))})
    return wind if wind.speed or any(wind.speeds) else None


def _site(site: Site, folder: Path) -> Site:
    if site.terrain and site.terrain.file:
        terrain = site.terrain.model_copy(update={"file": str((folder / site.terrain.file).resolve())})
        return site.model_copy(update={"terrain": terrain})
    return site


def _block(block: Block, name: str) -> Block:
    density = _LEAF_AREA_DENSITY if block.leaf_area_density is None else block.leaf_area_density
    block = block.with_defaults(name=name, leaf_area_index=density * (block.height or 0.0))
    return block.model_copy(update={"leaf_area_density": None, "profile": "table" if block.layers else block.profile})


def _heaters(case: Case, number: int) -> Heaters:
    heaters = case.heaters[number]
    heaters = heaters.with_defaults(name=f"heaters {number + 1}", litres_per_hour=heaters.power * _OIL_PER_JOULE)
    if not heaters.outline:
        return heaters
    from .outlines import points_within, polygon_of

    polygon = polygon_of(heaters.outline, heaters.holes)
    if polygon.envelope.area / 1e4 * heaters.per_hectare > 5 * MAX_HEATERS:
        positions = []
    else:
        positions = points_within(polygon, 100 / math.sqrt(heaters.per_hectare)).round(3).tolist()
    if not 0 < len(positions) <= MAX_HEATERS:
        raise case.error(("heaters", number), f"must hold 1 to {MAX_HEATERS:,} heaters. Check outline and per_hectare.")
    return heaters.model_copy(update={"positions": tuple(map(tuple, positions)), "outline": None, "holes": ()})


def _plants(case: Case, plants: Plants) -> Plants:
    plants = plants.with_defaults(size=0.08 if plants.organ == "leaf" else 0.005)
    if plants.given("kills_10") and plants.given("kills_90"):
        return plants
    if not plants.crop:
        raise case.error(("plants",), "needs a crop and its stage, or your own kills_10 and kills_90.")
    try:
        crop, stage, kills_10, kills_90 = critical_temperatures(plants.crop, plants.stage)
    except LookupError as error:
        raise case.error(("plants", error.args[0]), f"{error.args[1]} Or give kills_10 and kills_90.") from None
    if not plants.stage:
        case.notes.append(f"Assumed that the {crop} is at {stage}; set plants.stage.")
    return plants.model_copy(update={"crop": crop, "stage": stage}).with_defaults(kills_10=kills_10, kills_90=kills_90)
