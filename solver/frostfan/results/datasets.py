"""Open a run's folder."""

from __future__ import annotations

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import hdf5
from ..diagnostics.variables import Figure, declaration_of
from ..errors import DamagedError, InputError
from ..formats import check_version
from .folder import ESTIMATED, RunFolder
from .tables import FORMULA_GUARD, whole_lines

if TYPE_CHECKING:
    import xarray as xr

_REBUILD = "Put back a good copy, or run its case.yaml into this folder with --resume, which rebuilds it."


@dataclass(frozen=True)
class Results:
    """A run's folder. Each data set is opened when it is asked for."""

    path: Path
    summary: dict[str, Any]

    def __repr__(self) -> str:
        summary = self.summary
        head = f"<Results of {summary['name']} in {self.path}: {summary['status']} at {summary['time']:g} s>"
        warming = summary["warming"]["time_mean"]
        folder = RunFolder(self.path)
        held = [name for name in ("fields", "statistics", "series", "probes") if getattr(folder, name).exists()]
        caveat = "" if summary["warming"]["lasting"] else " (not yet the lasting figure)"
        return (
            f"{head}\n"
            f"  mean warming from {warming['start']:g} to {warming['end']:g} s: "
            f"over 0.5 K on {warming['area']['0.5'] / 1e4:.3g} ha, at most {warming['max']:.2f} K{caveat}\n"
            f"  data: {', '.join(['summary', *held])}"
        )

    @property
    def fields(self) -> xr.Dataset:
        """fields.nc, read lazily, with `time` in seconds; close it, or use it in a `with` block."""
        return _opened(RunFolder(self.path).fields)

    @property
    def statistics(self) -> xr.Dataset:
        """statistics.nc, likewise, at its one time."""
        path = RunFolder(self.path).statistics
        if not path.exists():
            advice = "It is written as a run with output.statistics, output.phases or output.heat_budget finishes."
            raise InputError(f"{path}: is not there. {advice}")
        whole = _opened(path)
        statistics = whole.isel(time=0)
        if (time := float(statistics["time"])) != self.summary["time"]:
            whole.close()
            raise InputError(f"{path}: is of {time:g} s, but the run has gone on since. Finish it with --resume.")
        statistics.set_close(whole.close)
        return statistics

    @property
    def series(self) -> xr.Dataset:
        """series.csv, along `time`."""
        from ..diagnostics.catalogue import declared_figures

        series = self._table(RunFolder(self.path).series).set_index("time").to_xarray()
        return _described(series, declared_figures(self.summary))

    @property
    def probes(self) -> xr.Dataset:
        """probes.csv, along `time` and `point`; empty if the case has no probes."""
        import xarray as xr

        from ..diagnostics.probes import PROBE_COLUMNS

        path = RunFolder(self.path).probes
        labels = ["name", "x", "y", "z"]
        if not path.exists() and path.name not in self.summary.get("tables_until", ()):
            return xr.Dataset()
        table = self._table(path)
        table["name"] = table["name"].str.replace(FORMULA_GUARD, "", regex=True)
        table["point"] = table.groupby("time").cumcount()
        if table["time"].value_counts().nunique() > 1 and self.summary["status"] != "running":
            raise DamagedError(path, "has lost some rows", _REBUILD)
        points = table.drop_duplicates("point")
        dataset: xr.Dataset = table.drop(columns=labels).set_index(["time", "point"]).to_xarray()
        dataset = dataset.assign_coords({label: ("point", points[label].tolist()) for label in labels})
        return _described(dataset, PROBE_COLUMNS)

    def require_a_run(self) -> None:
        if self.summary["status"] == ESTIMATED:
            advice = "`frostfan export` takes it; for more, give its case.yaml to `frostfan run`."
            raise InputError(f"{self.path}: holds an estimate, which has its map alone. {advice}")

    def _table(self, path: Path) -> Any:
        import pandas as pd

        self.require_a_run()
        try:
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). {_REBUILD}") from None
        try:
            table = pd.read_csv(io.BytesIO(whole_lines(data)), converters={"name": str})
            versions = table.pop("format_version").astype(int)
            times = table["time"].astype(float)
            is_whole = times.is_monotonic_increasing and times.iloc[-1] >= self.summary["tables_until"].get(
                path.name, 0
            )
        except (ValueError, LookupError):
            is_whole = False
        if not is_whole or b"\0" in data:
            raise DamagedError(path, "is damaged or cut short", _REBUILD)
        check_version(path, versions.max())
        return table


def _opened(path: Path) -> xr.Dataset:
    import xarray as xr

    file = hdf5.source(path)
    with hdf5.parsing(path):
        dataset = xr.open_dataset(file, engine="h5netcdf", decode_times=False)
    check_version(path, dataset.attrs.get("format_version"))
    return dataset


def _described(dataset: xr.Dataset, figures: Mapping[str, Figure]) -> xr.Dataset:
    for name, variable in dataset.variables.items():
        if figure := declaration_of(str(name), figures):
            variable.attrs.update(long_name=figure.meaning, units=figure.units)
    return dataset


def open_results(folder: str | os.PathLike[str]) -> Results:
    """A run's `summary`, and its xarray data sets `fields`, `statistics`, `series` and `probes`."""
    return Results(Path(folder), RunFolder(Path(folder)).read_summary())
