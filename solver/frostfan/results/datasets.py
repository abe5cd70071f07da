"""Open a run's folder."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import hdf5
from ..errors import DamagedError, InputError
from ..formats import check_version
from .folder import RunFolder
from .tables import FORMULA_GUARD, whole_lines

if TYPE_CHECKING:
    import xarray as xr

_REBUILD = "Put back a good copy, or run its case.yaml into this folder with --resume, which rebuilds it."


@dataclass(frozen=True)
class Results:
    """A run's folder. Each data set is opened when it is asked for."""

    path: Path
    summary: dict[str, Any]

    @property
    def fields(self) -> xr.Dataset:
        """fields.nc, read lazily, with `time` in seconds; close it, or use it in a `with` block."""
        import xarray as xr

        path = RunFolder(self.path).fields
        file = hdf5.source(path)
        with hdf5.parsing(path):
            fields = xr.open_dataset(file, engine="h5netcdf", decode_times=False)
        check_version(path, fields.attrs.get("format_version"))
        return fields

    @property
    def series(self) -> xr.Dataset:
        """series.csv, along `time`."""
        dataset: xr.Dataset = self._table(RunFolder(self.path).series).set_index("time").to_xarray()
        return dataset

    @property
    def probes(self) -> xr.Dataset:
        """probes.csv, along `time` and `point`; empty if the case has no probes."""
        import xarray as xr

        path, labels = RunFolder(self.path).probes, ["name", "x", "y", "z"]
        if not path.exists() and path.name not in self.summary["tables_until"]:
            return xr.Dataset()
        table = self._table(path)
        table["name"] = table["name"].str.replace(FORMULA_GUARD, "", regex=True)
        table["point"] = table.groupby("time").cumcount()
        if table["time"].value_counts().nunique() > 1 and self.summary["status"] != "running":
            raise DamagedError(path, "has lost some rows", _REBUILD)
        points = table.drop_duplicates("point")
        dataset: xr.Dataset = table.drop(columns=labels).set_index(["time", "point"]).to_xarray()
        return dataset.assign_coords({label: ("point", points[label].tolist()) for label in labels})

    def _table(self, path: Path) -> Any:
        import pandas as pd

        try:
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}). {_REBUILD}") from None
        try:
            table = pd.read_csv(io.BytesIO(whole_lines(data)), converters={"name": str})
            versions, times = table.pop("format_version").astype(int), table["time"].astype(float)
            is_whole = times.is_monotonic_increasing and times.iloc[-1] >= self.summary["tables_until"].get(
                path.name, 0
            )
        except (ValueError, LookupError):
            is_whole = False
        if not is_whole or b"\0" in data:
            raise DamagedError(path, "is damaged or cut short", _REBUILD)
        check_version(path, versions.max())
        return table


def open_results(folder: str | os.PathLike[str]) -> Results:
    """The results in a run's folder: `summary`, and the xarray data sets `fields`, `series` and `probes`."""
    return Results(Path(folder), RunFolder(Path(folder)).read_summary())
