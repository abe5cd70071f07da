"""Which times a run's folder holds maps and rows for, and whether that is all that it should."""

import logging
from dataclasses import dataclass
from pathlib import Path

from .. import hdf5
from ..errors import DamagedError
from ..flow.clock import to_seconds
from .checkpoint import Checkpoint
from .folder import RunFolder
from .tables import times_in

log = logging.getLogger(__name__)

_WAY_ON = "Put back a good copy; or move it away, to resume without its earlier {}; or run afresh with --overwrite."


@dataclass(frozen=True)
class MapRecords:
    places: dict[float, tuple[Path, int]]
    """By time: the file, and the index within it."""
    damaged: list[Path]

    @staticmethod
    def of(folder: RunFolder) -> "MapRecords":
        found = MapRecords({}, [])
        for path in filter(Path.exists, [folder.fields, *sorted(folder.parts.glob("[0-9]*.h5"))]):
            try:
                with hdf5.reading(path) as file:
                    found.places.update({time: (path, index) for index, time in enumerate(file["time"][:].tolist())})
            except DamagedError:
                found.damaged.append(path)
        return found


def require_whole(folder: RunFolder, checkpoint: Checkpoint) -> None:
    """Refuse to resume past damage that cannot be mended. A file that has been taken away is the user's choice."""
    now = to_seconds(checkpoint.tick)
    maps = MapRecords.of(folder)
    mapped = {time for time in maps.places if time <= now}
    listed = {time for time in _row_times(folder.series, checkpoint) if time <= now}
    if maps.damaged and (listed - mapped or not listed):
        raise DamagedError(maps.damaged[0], "is damaged or cut short", _WAY_ON.format("maps"))
    if listed - mapped:
        log.warning("%s lacks the maps of %d earlier times, and will go on without.", folder.path, len(listed - mapped))
    if folder.series.exists() and mapped - listed and checkpoint.table(folder.series.name) is None:
        raise DamagedError(folder.series, "has lost some rows", _WAY_ON.format("rows"))
    output = checkpoint.case.output
    if folder.probes.exists() and checkpoint.table(folder.probes.name) is None:
        points = sum(len(probe.heights) for probe in output.probes)
        due = points * (int(now / output.probe_every + 1e-9) + 1)
        if sum(time <= now for time in _row_times(folder.probes, checkpoint)) < due:
            raise DamagedError(folder.probes, "has lost some rows", _WAY_ON.format("rows"))


def _row_times(table: Path, checkpoint: Checkpoint) -> list[float]:
    return times_in(checkpoint.table(table.name) or (table.read_bytes() if table.exists() else b""))
