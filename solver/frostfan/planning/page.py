"""The grower's page: one file, with the answer, a map on which fans can be moved, and the figures behind them."""

import base64
import re
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import numpy as np
import shapely
import yaml
from bokeh.resources import Resources
from jinja2 import Environment, PackageLoader, StrictUndefined

from frostfan_kernels.backends import Array

from ..case.crops import critical_temperatures
from ..formats import FORMAT_VERSION, as_json
from ..reports.pages import Grid
from ..reports.units import METRIC, US, Units
from . import gains, noise, words
from .confirming import worst_nights
from .field_map import COLOURS, field_map
from .money import capital_recovery
from .night_cases import USUAL_DIRECTION, air_of, field_case, night_case
from .outlook import Outlook
from .values import MM_AN_HOUR

_LEAST_SCALE = 0.05  # of the crop, at the top of the map's colours
_MOST_NIGHTS = 25
_FITTED_REACH = 3000.0  # m
_IN_US_UNITS = {  # for an assumption: a pattern of its unit, the same in US units, and the factor
    r"^m$": ("ft", US.length(1)),
    r"^m/s$": ("mph", US.speed(1)),
    r"^mm/h$": ("in/h", 1 / 25.4),
    r"^K\b": ("°F", US.warming(1)),
    "a hectare": ("an acre", 1 / US.area(1e4)),
    "a litre": ("a gallon", 1 / US.fuel(1)),
    "a m³": ("a gallon", 1 / US.water(1)),
}


def page_of(outlook: Outlook, record: dict[str, Any]) -> str:
    crop = outlook.crop
    most_loss = max(float(crop.lost(crop.killed()).mean(axis=-1).max()), _LEAST_SCALE)
    drawn = field_map(outlook, most_loss)
    templates = Environment(loader=PackageLoader(__package__, ""), autoescape=True, undefined=StrictUndefined)
    templates.policies["json.dumps_kwargs"] = {}  # unsorted, as Bokeh defines each model before it refers to it
    systems = {"metric": METRIC, "us": US}
    return templates.get_template("plan.html").render(
        record=record,
        words=words,
        units=outlook.farm.plan.units,
        systems=systems,
        tender=critical_temperatures(record["crop"], None)[1],
        field={name: _field_in_words(outlook, units) for name, units in systems.items()},
        nights={name: _nights_table(record, units) for name, units in systems.items()},
        assumptions={name: list(_assumptions(record, units)) for name, units in systems.items()},
        colours=COLOURS,
        most_loss=most_loss,
        aspect=drawn.aspect,
        item=drawn.item,
        data=as_json(_live_data(outlook, record) | {"nearest": drawn.nearest.ravel()}),
        bokeh=Resources("inline", components=["bokeh"], log_level="warn").render_js(),
        scripts=[files(__package__).joinpath(name).read_text(encoding="utf-8") for name in ("sums.js", "page.js")],
    )


def _field_in_words(outlook: Outlook, units: Units) -> str:
    farm = outlook.farm
    fan = outlook.footprints.case.fans[0]
    named = f" is the {fan.machine}, and" if fan.machine else ""
    years = outlook.years
    span = f"the season of {years[0]}" if len(years) == 1 else f"{len(years)} seasons from {years[0]} to {years[-1]}"
    return (
        f"{units.area.text(farm.field.area)} of {farm.plan.crop}, in {span}. "
        f"Each fan{named} has a rotor of {units.length.text(fan.diameter)} "
        f"at a height of {units.length.text(fan.hub_height)}, with {units.power.text(fan.power, '.0f')} at its shaft."
    )


def _nights_table(record: dict[str, Any], units: Units) -> Grid:
    harmful = [night for night in record["nights"] if night["unprotected_loss"] >= words.HARMFUL]
    worst = sorted(harmful, key=lambda night: -night["unprotected_loss"])[:_MOST_NIGHTS]
    measures = {
        "minimum": units.temperature,
        "buds": units.temperature,
        "inversion": units.warming,
        "wind": units.speed,
    }
    rows = [["morning", "stage", *(unit.label(name) for name, unit in measures.items()), "buds killed"]]
    for night in sorted(worst, key=lambda night: night["date"]):
        cells = [f"{unit(night[name]):.1f}" for name, unit in measures.items()]
        morning = night["date"] if night["counted"] else f"{night['date']} (not counted)"
        rows.append([morning, night["stage"].replace("-", " "), *cells, f"{night['unprotected_loss']:.0%}"])
    return rows


def _assumptions(record: dict[str, Any], units: Units) -> Iterator[list[str]]:
    yield ["key", "value", "source"]
    for each in record["assumptions"]:
        value, unit = each["value"], each["unit"]
        if each["key"] == "sprinklers.rate":
            value, unit = value / MM_AN_HOUR, "mm/h"
        for metric, (us, factor) in _IN_US_UNITS.items() if units is US else ():
            unit, found = re.subn(metric, us, unit)
            value *= factor**found
        figure = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
        yield [each["key"], f"{figure} {unit}", each["source"]]


def _packed(values: Array) -> str:
    return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()


def _live_data(outlook: Outlook, record: dict[str, Any]) -> dict[str, Any]:
    """For sums.js and page.js."""
    farm = outlook.farm
    crop = outlook.crop
    nights = crop.nights
    table = outlook.gains
    one_fan = outlook.outlay(1)
    houses = outlook.neighbours
    layouts = [[(place["x"], place["y"]) for place in each["positions"]] for each in record["layouts"]]
    shown = (words.chosen(record) or {"fans": 0})["fans"]
    return {
        "version": FORMAT_VERSION,
        "name": record["name"],
        "currency": record["currency"],
        "layouts": [[], *layouts],
        "shown": shown,
        "points": crop.points,
        "seasons": len(crop.years),
        "needed": crop.needed,
        "nights": {
            "season": [crop.years.index(year) for year in nights["season"]],
            "kills10": nights["kills_10"].to_numpy(),
            "kills90": nights["kills_90"].to_numpy(),
            "scale": table.scales,
            "most": np.minimum(table.most, 1e3),
        },
        "buds": _packed(crop.buds),
        "footprints": _packed(table.table),
        "grid": {"ring": gains.RING, "rings": gains.RINGS, "bearings": gains.BEARINGS},
        "combination": {"power": table.combination.power, "ceiling": table.combination.ceiling},
        "money": {
            "worth": outlook.worth,
            "price": one_fan.price,
            "running": one_fan.running(one_fan.hours.mean()),
            "recovery": capital_recovery(farm.plan.money.interest, one_fan.life),
        },
        "noise": {"power": houses.sound_power, "hub": houses.hub_height, "ear": noise.EAR, "loss": noise.ABSORPTION},
        "houses": [
            {"name": name, "place": place, "limit": limit}
            for name, place, limit in zip(houses.names, houses.places, houses.limits, strict=True)
        ],
        "apart": farm.plan.fans.apart,
        "allowed": [
            shapely.get_coordinates(ring).round(2)
            for ring in shapely.get_rings(shapely.get_parts(farm.allowed.buffer(0.1)))
        ],
        "degrees": _to_degrees(outlook),
        "machine": farm.plan.machine,
        "case": _case_without_fans(outlook, np.reshape(layouts[shown - 1] if shown else [], (-1, 2))),
    }


def _to_degrees(outlook: Outlook) -> Array:
    """Longitude and latitude, each as the factors of 1, x, y, x², xy and y². That is good to a few millimetres."""
    x, y = (each.ravel() for each in np.meshgrid(*2 * [np.linspace(-_FITTED_REACH, _FITTED_REACH, 7)]))
    degrees = outlook.farm.in_degrees(np.column_stack([x, y]))
    degrees[:, 0] = outlook.farm.origin.longitude + (degrees[:, 0] - outlook.farm.origin.longitude + 180) % 360 - 180
    return np.asarray(np.linalg.lstsq(np.column_stack([x**0, x, y, x * x, x * y, y * y]), degrees)[0].T)


def _case_without_fans(outlook: Outlook, layout: Array) -> str:
    """Of the worst night on which fans help; or with none, of a usual one."""
    farm = outlook.farm
    nights = worst_nights(outlook, layout)
    if len(nights):
        data = night_case(farm, nights.iloc[0], layout)
        heading = f"# The coldest hour of the night to {data['name']}."
    else:
        data = field_case(farm, air_of(farm, -2.0, 3.0, 0.0, USUAL_DIRECTION), layout) | {
            "mesh": farm.plan.confirm.mesh
        }
        heading = "# A calm night with an inversion of 3 K, which is assumed."
    data = {"format_version": FORMAT_VERSION} | {key: value for key, value in data.items() if key != "fans"}
    text = yaml.safe_dump(as_json(data), sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)
    return f"{heading} Keep this file beside the plan's, and give it to `frostfan run`.\n{text}"
