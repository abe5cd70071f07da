"""Open a run's folder."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..formats import check_version
from .folder import RunFolder
from .tables import FORMULA_GUARD

if TYPE_CHECKING:
    import xarray as xr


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
        try:
            fields = xr.open_dataset(path, engine="h5netcdf", decode_times=False, driver_kwds={"locking": False})
        except (OSError, ValueError):
            raise InputError(
                f"{path}: is missing or damaged. Run the case again with --resume to rebuild it."
            ) from None
        check_version(path, fields.attrs.get("format_version"))
        return fields

    @property
    def series(self) -> xr.Dataset:
        """series.csv, along `time`."""
        dataset: xr.Dataset = _read_table(RunFolder(self.path).series).set_index("time").to_xarray()
        return dataset

    @property
    def probes(self) -> xr.Dataset:
        """probes.csv, along `time` and `point`; empty if the case has no probes."""
        import xarray as xr

        if not RunFolder(self.path).probes.exists():
            return xr.Dataset()
        table, labels = _read_table(RunFolder(self.path).probes), ["name", "x", "y", "z"]
        table["name"] = table["name"].str.replace(FORMULA_GUARD, "", regex=True)
        table["point"] = table.groupby("time").cumcount()
        points = table.drop_duplicates("point")
        dataset: xr.Dataset = table.drop(columns=labels).set_index(["time", "point"]).to_xarray()
        return dataset.assign_coords({label: ("point", points[label].tolist()) for label in labels})


def open_results(folder: str | os.PathLike[str]) -> Results:
    """The results in a run's folder: `summary`, and the xarray data sets `fields`, `series` and `probes`."""
    return Results(Path(folder), RunFolder(Path(folder)).read_summary())


def _read_table(path: Path) -> Any:
    import pandas as pd

    try:
        table = pd.read_csv(path, dtype={"name": str}, keep_default_na=False)
        check_version(path, table.pop("format_version").iloc[0])
    except (OSError, ValueError, LookupError):
        raise InputError(f"{path}: is missing or damaged. Put back a good copy, or run the case again.") from None
    return table
