"""Fill in the defaults of the night's air and ground, and of what grows and burns on it."""

import math

import numpy as np

from .air import Air
from .boundaries import SIDE_NAMES, Boundaries, Ground, Side, Soil
from .crops import critical_temperatures
from .protection import MAX_HEATERS, Heaters, Plants
from .record_defaults import with_record_defaults
from .schema import Case
from .site import Block
from .wind import Wind

# In m²/s. Steady cooling then reaches 10 m up in five hours, the depth that Mahrt and Vickers (2006) measured.
_CALM_MIXING = 0.002
_LEAF_AREA_DENSITY = 0.3  # m²/m³, as Dai et al. (2024) take for pears in bloom
_OIL_PER_JOULE = 2.8 / 29e3  # litres an hour for each watt
_EARTH_ROTATION = 7.292115e-5


def complete_night(case: Case) -> Case:
    case = with_record_defaults(case)
    if case.sprinklers:
        case = case.model_copy(update={"air": case.air.with_defaults(moisture=True)})
    boundaries = _boundaries(case)
    sections = {
        "boundaries": boundaries,
        "air": _air(case, boundaries.ground),
        "turbulence": case.turbulence.with_defaults(least_viscosity=_CALM_MIXING if boundaries.ground.evolves else 0.0),
        "blocks": tuple(_block(block, f"block {n + 1}") for n, block in enumerate(case.blocks)),
        "heaters": tuple(_heaters(case, number) for number in range(len(case.heaters))),
        "sprinklers": tuple(each.with_defaults(name=f"sprinklers {n + 1}") for n, each in enumerate(case.sprinklers)),
        "plants": case.plants and _plants(case, case.plants),
    }
    return case.model_copy(update=sections)


def _boundaries(case: Case) -> Boundaries:
    boundaries = case.boundaries
    ground = case.boundaries.ground
    if case.air.moisture and ground.is_rough:  # dew and ice give their heat to the ground's own balance
        ground = ground.with_defaults(heat="energy-balance")
    if ground.heat == "energy-balance":
        ground = ground.with_defaults(soil=Soil())
    sides = {name: getattr(boundaries, name) for name in ("sides", *SIDE_NAMES[0], *SIDE_NAMES[1])}
    sides["sides"] = boundaries.sides.with_defaults(type=_usual_sides(case, list(filter(None, sides.values()))))

    def completed(side: Side | None) -> Side | None:
        """Over ground that cools, air that came in at the starting temperature would be too warm."""
        if side and side.type == "open":
            return side.with_defaults(heat="upstream" if ground.evolves or case.air.record else "fixed")
        return side

    return boundaries.model_copy(update={name: completed(side) for name, side in sides.items()} | {"ground": ground})


def _usual_sides(case: Case, sides: list[Side]) -> str:
    """A field has no walls, and closed sides would send a fan's waves back. A case that builds a wall is a box."""
    if wind := case.air.wind:
        return "periodic" if wind.profile == "geostrophic" else "open"
    is_box = any(side.temperature is not None or (side.given("type") and "slip" in side.type) for side in sides)
    return "slip" if is_box else "open"


def _air(case: Case, ground: Ground) -> Air:
    air = case.air.model_copy(update={"temperature": case.air.temperature.with_a_surface()})
    if not air.given("density"):
        air = air.model_copy(update={"density": round(air.density_at(_elevation(case)), 4)})
    if air.wind:
        wind = _wind(air.wind, ground)
        air = air.model_copy(update={"wind": wind if wind.speed or any(wind.speeds) or air.follows_a_wind else None})
        if air.wind and air.wind.profile == "geostrophic" and case.site.origin:
            latitude = math.radians(case.site.origin.latitude)
            air = air.with_defaults(coriolis_parameter=2 * _EARTH_ROTATION * math.sin(latitude))
    acts_on_the_air = air.moisture or (ground.heat == "energy-balance" and not air.sky)
    plants_lack_one = case.plants and case.plants.dew_point is None
    if case.plants and not plants_lack_one and (air.dew_point is not None or acts_on_the_air):
        raise case.error(
            ("plants", "dew_point"), "is for air that has no humidity of its own. Give air.dew_point alone."
        )
    feels_it = plants_lack_one or any(each.thermostat and each.thermostat.bulb == "wet" for each in case.devices)
    if air.dew_point is None and (feels_it or acts_on_the_air):
        assumed = air.with_a_dew_point()
        user = "" if acts_on_the_air else f" for the {'plants' if plants_lack_one else 'thermostats'} alone"
        case.notes.append(
            f"Assumed a dew point of {assumed.dew_point:g} °C{user}, 2 K under the air's; set air.dew_point."
        )
        # A sky makes the leaves cool the air, which a mere look at the buds must not bring about.
        air = assumed if acts_on_the_air else air
    return air


def _elevation(case: Case) -> float:
    site = case.site
    if site.elevation is not None or not (site.terrain and site.terrain.file):
        return site.elevation or 0.0
    from .terrain_file import elevation_at_origin  # rasterio is slow to load

    elevation = elevation_at_origin(case, site.terrain)
    case.notes.append(f"Took {elevation:.0f} m above the sea from the terrain, for the density; or set site.elevation.")
    return elevation


def _wind(wind: Wind, ground: Ground) -> Wind:
    wind = wind.with_defaults(roughness=ground.roughness)
    if wind.heights:
        wind = wind.model_copy(update={"profile": "table"})
        wind = wind.model_copy(update={"speed": float(np.hypot(*wind.velocity(wind.height)))})
    return wind


def _block(block: Block, name: str) -> Block:
    density = _LEAF_AREA_DENSITY if block.leaf_area_density is None else block.leaf_area_density
    block = block.with_defaults(name=name, leaf_area_index=density * (block.height or 0.0))
    return block.model_copy(update={"leaf_area_density": None, "profile": "table" if block.layers else block.profile})


def _heaters(case: Case, number: int) -> Heaters:
    heaters = case.heaters[number]
    heaters = heaters.with_defaults(name=f"heaters {number + 1}", litres_per_hour=heaters.power * _OIL_PER_JOULE)
    if not heaters.outline:
        return heaters
    from .outlines import is_in_a_building, points_within, polygon_of

    polygon = polygon_of(heaters.outline, heaters.holes)
    if polygon.envelope.area / 1e4 * heaters.per_hectare > 5 * MAX_HEATERS:
        positions = []
    else:
        grid = points_within(polygon, 100 / math.sqrt(heaters.per_hectare)).round(3)
        positions = grid[~is_in_a_building(case.obstacles, grid)].tolist()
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
