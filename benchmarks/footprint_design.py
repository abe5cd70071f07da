"""Write the study that the estimate is fitted to, and the one that it is judged by.

Their runs follow Sobol sequences, so a longer study begins with the runs of a shorter one.
"""

import math
from pathlib import Path

import yaml
from scipy.stats import qmc

ROOT = Path(__file__).parents[1]
SINGLES = 84
GROUPS = {3: 2, 7: 2, 15: 2, 23: 3, 27: 2, 31: 2}  # by the single run whose night it shares, a group's fans
USUAL = 16
WITHHELD = 20
SHARES = [
    "inversion", "wind", "trees", "period", "thrust", "tilt", "hub", "slope", "aloft", "ground", "diameter", "leaves",
    "sky", "middle", "crop", "roughness", "far_aloft", "falls_to", "start", "dryness", "air", "apart", "towards",
]  # fmt: skip
PERIODS = [150, 200, 200, 240, 300, 300, 300, 420]  # s
HEAD = """\
# {purpose}
# benchmarks/footprint_design.py writes this file.
case: demo
set:
  output: {{every: 300}}
  plants: apple
alike: false
runs:
"""


def between(low, high, share, digits=2):
    return round(low + (high - low) * share, digits)


def by_ratio(low, high, share, digits=2):
    return round(low * (high / low) ** share, digits)


def past(least, share):
    """What is left of a share once `least` of the runs have gone without."""
    return max(share - least, 0) / (1 - least)


def profile(shares):
    """From one that is nearly linear to one that is steeper at the ground than a logarithm."""
    air = between(-5, 0, shares["air"])
    inversion = by_ratio(0.8, 7, shares["inversion"])
    aloft = by_ratio(0.1, 1.0, shares["aloft"])
    rises = [-between(0.1, 1.2, shares["ground"]), 0, between(0.45, 0.75, shares["middle"]), 1, 1 + aloft]
    rises.append(1 + aloft * between(1, 3, shares["far_aloft"]))
    temperatures = [round(air + inversion * rise, 2) for rise in rises]
    return {"profile": "table", "heights": [0, 1.5, 5, 10, 20, 60], "temperatures": temperatures}


def fan(shares, position=(0, 0), turned=0):
    return {
        "machine": "orchard-rite-2700",
        "diameter": between(5.2, 7.2, shares["diameter"], 1),
        "thrust": int(by_ratio(3500, 12000, shares["thrust"], -1)),
        "hub_height": between(7.5, 13, shares["hub"], 1),
        "tilt": between(0, 14, shares["tilt"], 1),
        "position": list(position),
        "sweep": {"period": PERIODS[int(shares["period"] * 8)], "start": round(360 * shares["start"] + turned) % 360},
    }


def run(shares, fans=1, field=400):
    """A wind is from the west. Trees reach `field` m from the middle."""
    temperature = profile(shares)
    settings = {
        "air.temperature": temperature,
        "boundaries.ground.roughness": by_ratio(0.01, 0.1, shares["roughness"], 3),
    }
    if wind := past(0.3, shares["wind"]):
        settings["air.wind"] = {"speed": between(0.2, 3, wind**1.3), "from": 270}
    if trees := past(0.5, shares["trees"]):
        height = between(1.5, 4.5, trees, 1)
        outline = [[-field, -field], [field, -field], [field, field], [-field, field]]
        settings["blocks"] = [
            {"outline": outline, "height": height, "leaf_area_density": between(0.1, 0.5, shares["leaves"])}
        ]
        settings["domain"] = {"x": [-400, 400], "y": [-400, 400]}
    if shares["sky"] < 0.5:
        settings["air.dew_point"] = round(temperature["temperatures"][1] - between(1, 8, shares["dryness"]), 1)
    if slope := past(0.82, shares["slope"]):
        settings["site.terrain"] = {
            "slope": between(0.005, 0.04, slope, 3),
            "falls_to": round(360 * shares["falls_to"]),
        }
    settings["output.crop_height"] = 1.5 if shares["crop"] < 0.5 else between(0.9, 2.3, past(0.5, shares["crop"]), 1)
    settings["fans"] = [fan(shares)] if fans == 1 else group(shares, fans)
    return settings


def usual_run(shares):
    """What is asked most: the default machine as it is sold, on level ground, in the profile that plans assume."""
    fixed = {"ground": 0.45, "middle": 0.6, "aloft": 0.54, "far_aloft": 0.36, "roughness": 0.48}
    fixed |= {"sky": 1, "slope": 0, "crop": 0}
    settings = run(shares | fixed | {"trees": between(1 / 3, 1, shares["trees"])})  # three in four have trees
    sweep = {"start": round(360 * shares["start"])}
    return settings | {"fans": [{"machine": "orchard-rite-2700", "position": [0, 0], "sweep": sweep}]}


def group(shares, count):
    """On a circle, each a golden angle further on in its sweep, as machines that nobody keeps in step."""
    radius = between(80, 230, shares["apart"]) / (2 * math.sin(math.pi / count))
    angles = [2 * math.pi * (shares["towards"] + number / count) for number in range(count)]
    places = [(round(radius * math.sin(angle)), round(radius * math.cos(angle))) for angle in angles]
    return [fan(shares, place, 137.5 * number) for number, place in enumerate(places)]


def sample(count, seed):
    rows = qmc.Sobol(len(SHARES), seed=seed).random_base2(math.ceil(math.log2(count)))[:count]
    return [dict(zip(SHARES, row, strict=True)) for row in rows.tolist()]


def write(path, purpose, runs):
    lines = [yaml.safe_dump(each, default_flow_style=True, width=10_000, sort_keys=False) for each in runs]
    path.write_text(HEAD.format(purpose=purpose) + "".join(f"  - {line}" for line in lines))


if __name__ == "__main__":
    nights = sample(SINGLES, seed=1)
    runs = []
    for number, shares in enumerate(nights):
        runs.append(run(shares))
        if number in GROUPS:
            runs.append(run(shares, fans=GROUPS[number]))
    runs += map(usual_run, sample(USUAL, seed=3))
    write(ROOT / "cases/studies/footprints.yaml", "The runs that `frostfan estimate` is fitted to.", runs)
    withheld = [
        run(shares, fans={4: 2, 9: 3, 14: 2, 19: 2}.get(number, 1), field=200 if number % 3 == 0 else 400)
        for number, shares in enumerate(sample(WITHHELD, seed=2))
    ]
    write(ROOT / "benchmarks/withheld.yaml", "The runs that judge `frostfan estimate`. None is fitted to.", withheld)
