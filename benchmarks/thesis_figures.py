"""Measure runs of the `thesis` case as López Hermida (2025) does, and print JSON."""

import argparse
import json
from pathlib import Path

import h5py
import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from scipy.interpolate import RegularGridInterpolator

from frostfan import open_results
from frostfan.case.fan import Fan
from frostfan.devices.fans.pose import direction, in_plane
from frostfan.results.folder import RunFolder

THRESHOLDS = (0.1, 0.25, 0.5, 1, 1.5, 2)
THEIR_SPEEDS = {20: 7, 40: 5}  # m/s at 3 m up, by distance
# Metres along the axis: a diameter upstream, the disk, the last of its six loaded planes, and two planes on.
THEIR_PLANES = {"upstream": -6.15, "middle": 0.0, "last_plane": 2.65, "downstream": 4.77}
FAN_FIGURES = "flow_rate", "rotor_flow", "thrust", "torque", "power"
THEIR_AREA = 32.0  # m², of the disk as their mesh saw it
A_THIRD_OF_THE_INVERSION = np.log(10 / 1.5) / 3


def axial_speeds(folder: RunFolder, fan: Fan, bearing: float) -> dict[str, float]:
    """At the run's end, over a circle of their disk's area in each of their planes."""
    with h5py.File(folder.checkpoint, locking=False) as file:
        faces = [file[f"faces/{axis}"][:] for axis in "xyz"]
        parts = [file[f"fields/{name}"][:].T for name in "uvw"]
    velocity = [
        RegularGridInterpolator([f[:-1] if a == axis else (f[1:] + f[:-1]) / 2 for a, f in enumerate(faces)], part)
        for axis, part in enumerate(parts)
    ]
    radii, angles = np.meshgrid(np.sqrt((np.arange(40) + 0.5) / 40 * THEIR_AREA / np.pi), np.arange(48) * np.pi / 24)
    circle = np.stack([radii * np.cos(angles), radii * np.sin(angles)], -1) @ np.array(in_plane(bearing, fan.tilt))
    hub, along = np.array([*fan.position, fan.hub_height]), np.array(direction(bearing, fan.tilt))
    return {
        name: float(along @ [part(hub + offset * along + circle).mean() for part in velocity])
        for name, offset in THEIR_PLANES.items()
    }


def speeds_at_3_m(fields: xr.Dataset) -> xr.DataArray:
    """Along the jet, at each output after the first half minute."""
    return np.sqrt(sum(fields[f"section_{name}"] ** 2 for name in "uvw")).interp(z=3).sel(time=slice(30, None))


def last_sweep(fields: xr.Dataset, start: float, period: float) -> xr.DataArray:
    """The mean warming, from the running means since `start`."""
    end = float(fields["time"][-1])
    now, before = ((time - start) * fields["mean_warming"].sel(time=time) for time in (end, end - period))
    return (now - before) / period


def of_map(warming: xr.DataArray, areas: xr.DataArray) -> dict:
    distance = np.hypot(warming["x"], warming["y"])
    return {
        "most": float(warming.max()),
        "distance_of_most": float(distance[warming.argmax(...)]),
        "at_the_tower": float(warming.interp(x=0, y=0)),
        "within_100_m": float(warming.where(distance < 100).weighted(areas).mean()),
        "mean_where_over_0.5": float(warming.where(warming > 0.5).weighted(areas).mean()),
        "hectares": {level: float(areas.where(warming > level).sum()) / 1e4 for level in THRESHOLDS},
    }


def measure(path: Path, picture: Path | None) -> dict:
    results, folder = open_results(path), RunFolder(path)
    fan, summary, running = folder.read_case().fans[0], results.summary, results.series.sel(time=slice(30, None))
    with results.fields as fields:
        x, y = (fields[f"{axis}_bounds"].diff("end").squeeze() for axis in "xy")
        mean = last_sweep(fields, summary["warming"]["time_mean"]["start"], fan.sweep.period)
        maps = {"at the end": fields["warming"][-1].load(), "in the last sweep": mean}
        speeds = speeds_at_3_m(fields).load()
    if picture:
        draw(maps, speeds).savefig(picture, dpi=80, bbox_inches="tight", metadata={"Software": None})
    mean_speeds = speeds.mean("time")
    return {
        "cells": summary["cells"],
        "steps": summary["steps"],
        "retries": summary["effort"]["retries"],
        "fan": {name: float(running[f"fans.0.{name}"].mean()) for name in FAN_FIGURES},
        "fastest_air": float(running["flow.max_speed"].mean()),
        "axial_speeds": axial_speeds(folder, fan, summary["fans"][0]["bearing"]),
        "speed_at_3_m": {distance: float(mean_speeds.interp(distance=distance)) for distance in THEIR_SPEEDS},
        "peak_at_3_m": {"speed": float(mean_speeds.max()), "distance": float(mean_speeds.idxmax())},
        **{name: of_map(warming, y * x) for name, warming in maps.items()},
    }


def draw(maps: dict[str, xr.DataArray], speeds: xr.DataArray) -> Figure:
    figure = Figure(figsize=(10, 7.6), layout="constrained")
    above, (jet, reach) = figure.subplots(2, 2, height_ratios=(3, 2))
    for axes, (name, warming) in zip(above, maps.items(), strict=True):
        colours = axes.pcolormesh(warming["x"], warming["y"], warming, cmap="RdBu_r", vmin=-2.5, vmax=2.5)
        axes.contour(warming["x"], warming["y"], warming, [0.5], colors="k", linewidths=0.5)
        axes.set(xlim=(-300, 300), ylim=(-300, 300), aspect="equal", xlabel="east (m)", ylabel="north (m)")
        axes.set_title(f"Warming at 1.5 m {name}")
    figure.colorbar(colours, ax=above, label="K; the line is 0.5 K", shrink=0.8)
    jet.fill_between(speeds["distance"], speeds.min("time"), speeds.max("time"), alpha=0.25)
    jet.plot(speeds["distance"], speeds.mean("time"), label="frostfan: mean and range")
    jet.plot(list(THEIR_SPEEDS), list(THEIR_SPEEDS.values()), "ko", label="the thesis's peaks")
    jet.set(xlabel="distance along the jet (m)", ylabel="speed 3 m up (m/s)")
    rings = warming.groupby_bins(np.hypot(warming["x"], warming["y"]).rename("r"), np.arange(0, 301, 10)).mean()
    reach.plot(np.arange(5, 300, 10), rings, label="frostfan, in the last sweep")
    reach.axhline(A_THIRD_OF_THE_INVERSION, color="k", linestyle=":", label="a third of the inversion")
    reach.set(xlabel="distance from the tower (m)", ylabel="mean warming (K)")
    jet.margins(y=0.25)  # room for the legend
    jet.set_ylim(bottom=0)
    for axes in (jet, reach):
        axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path, metavar="DIR", help="runs of a whole number of sweeps")
    parser.add_argument("--picture", type=Path, help="draw the last of them in this file")
    arguments = parser.parse_args()
    pictures = {arguments.runs[-1]: arguments.picture}
    print(json.dumps({str(path): measure(path, pictures.get(path)) for path in arguments.runs}, indent=1))


if __name__ == "__main__":
    main()
