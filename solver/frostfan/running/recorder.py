"""Keep a run's folder up to date with what its diagnostics measure."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from frostfan_kernels.language import Field

from ..case.loading import dump_case, with_names
from ..diagnostics.baseline import Baseline
from ..diagnostics.measuring import Diagnostics
from ..errors import InputError
from ..formats import FORMAT_VERSION, PHYSICS, as_json
from ..results.cf import Frame
from ..results.checkpoint import Checkpoint, write_checkpoint
from ..results.files import write_text
from ..results.folder import RunFolder
from ..results.netcdf import FieldsFile, write_statistics
from ..results.provenance import Provenance
from ..results.tables import append_rows, wind_back
from ..results.writer import Writer
from ..simulation import Simulation
from .leaps import pace_of

_ASSEMBLY_SHARE = 0.02  # of the wall time, spent on keeping fields.nc current during a run
_SHORTEST_ASSEMBLY_INTERVAL = 30.0


class Recorder:
    """Every rank makes the same calls; the root rank's writer does the writing."""

    def __init__(
        self, simulation: Simulation, folder: RunFolder, writer: Writer, baseline: Baseline, provenance: Provenance
    ) -> None:
        self.pace = pace_of(simulation, folder, writer, baseline)
        self.diagnostics = Diagnostics(simulation, baseline)
        self.timing = {"setup": 0.0, "stepping": 0.0, "output": 0.0}
        self.warnings: list[str] = []
        self._simulation = simulation
        self._folder = folder
        self._writer = writer
        self._baseline = baseline
        self._provenance = provenance
        dtype = simulation.block.backend.dtype
        self._frame = Frame(simulation.case, simulation.mesh, self.diagnostics.coordinates, dtype)
        self._next_assembly = time.monotonic() + _SHORTEST_ASSEMBLY_INTERVAL
        self._tables_until: dict[str, float] = {}
        self._resumed_at: float | None = None
        self._defaults_of = PHYSICS  # the revision that the run began under

    @property
    def restart_fields(self) -> dict[str, Field]:
        return self._simulation.stored_fields() | self.diagnostics.state | dict(self.pace.state)

    @contextmanager
    def timed(self, activity: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.timing[activity] += time.perf_counter() - started

    def start(self) -> None:
        self._begin(resumed=False)
        self._writer.submit(self._folder.clear)
        self._write_case()
        self.output()

    def resume(self, checkpoint: Checkpoint) -> None:
        """Put the folder back as it was then."""
        now = self._simulation.time
        folder = self._folder
        self.timing |= checkpoint.record["timing"]
        self._defaults_of = checkpoint.record["defaults_of"]
        self._tables_until = dict(checkpoint.record["tables_until"])
        self._resumed_at = now
        self.diagnostics.restore(checkpoint.record["diagnostics"])
        self.pace.restore(checkpoint.record.get("pace", {}))
        self._begin(resumed=True)
        for table in (folder.series, folder.probes):
            self._writer.submit(lambda table: wind_back(table, now, checkpoint.table(table.name)), table)
        if not self._simulation.block.comm.from_root(lambda: folder.fields.exists() or folder.parts.exists()):
            self._write_part()  # the user has taken the earlier ones away
        self._writer.submit(self._fields.assemble, now)
        self._write_case()

    def _begin(self, resumed: bool) -> None:
        self.diagnostics.start(resumed)
        self._fields = FieldsFile(self._folder, self._frame, {})
        self.measure()
        self._writer.submit(self._folder.write_summary, self.summary("running"))
        self._writer.submit(self._folder.reserve_room)

    def _write_case(self) -> None:
        self._writer.submit(write_text, self._folder.case, dump_case(self._simulation.case, self._provenance.names))

    def measure(self) -> None:
        self._latest = self.diagnostics.measure()
        self._fields = FieldsFile(self._folder, self._frame, self._fields.variables | self._latest.arrays.declared)

    def output(self) -> None:
        self.measure()
        self._write_part()
        self._append(self._folder.series, [self._latest.row])
        self._append(self._folder.probes, self.diagnostics.take_rows())
        self._writer.submit(self._folder.write_summary, self.summary("running"))
        self._writer.submit(self._assemble_if_due, self._fields, self._simulation.time)

    def _write_part(self) -> None:
        self._fields.write_part(self._writer, self._simulation.tick, self._simulation.time, self._latest.arrays.values)

    def write_statistics(self) -> None:
        found = self.diagnostics.measure_statistics()
        if found.values:
            now = self._simulation.time
            write_statistics(self._writer, self._folder.statistics, self._frame, now, found.declared, found.values)

    def checkpoint(self) -> None:
        """Queued after the outputs so far, so that it never runs ahead of them."""
        simulation = self._simulation
        folder = self._folder
        self._append(folder.probes, self.diagnostics.take_rows())
        record = {
            "case": with_names(simulation.case.model_dump(mode="json"), self._provenance.names),
            "physics": PHYSICS,
            "defaults_of": self._defaults_of,
            "inputs": self._provenance.digests,
            "baseline": self._baseline.described(folder.path),
            "simulation": simulation.save(),
            "timing": dict(self.timing),
            "diagnostics": self.diagnostics.save(),
            "pace": self.pace.save(),
            "tables_until": dict(self._tables_until),
        }
        tables = folder.series, folder.probes
        fields = self.restart_fields
        write_checkpoint(folder.checkpoint, self._writer, simulation.block, simulation.mesh, fields, record, tables)

    def finish(self, status: str, **more: Any) -> dict[str, Any]:
        folder = self._folder
        now = self._simulation.time
        submit = self._writer.submit
        self._append(folder.probes, self.diagnostics.take_rows())
        summary = self.summary(status) | more
        submit(self._fields.assemble, now)
        if self._resumed_at is not None and self._resumed_at < now:
            submit(folder.date_exports, self._resumed_at)
        submit(folder.release_room)
        submit(folder.write_summary, summary)
        if status == "finished":
            submit(self._fields.remove_parts)
        return summary

    def summary(self, status: str) -> dict[str, Any]:
        simulation = self._simulation
        counts = simulation.counts
        summary = {
            "format_version": FORMAT_VERSION,
            "version": version("frostfan"),
            "physics": PHYSICS,
            "identity": self._provenance.identity,
            "name": simulation.case.name,
            "status": status,
            "cells": simulation.mesh.cells,
            "backend": simulation.block.backend.name,
            "ranks": simulation.block.comm.size,
            "timing": dict(self.timing),
            "effort": {
                "iterations": counts.iterations,
                "cycles": counts.cycles,
                "retries": counts.retries,
                **({"leapt_share": counts.leapt_ticks / simulation.tick} if counts.leapt_ticks else {}),
                "active_share": counts.active_cells / max(counts.steps * simulation.mesh.cells, 1),
                "imbalance": counts.busiest_active_cells / counts.active_cells if counts.active_cells else 1.0,
            },
            "tables_until": dict(self._tables_until),
            "plugin_figures": self.diagnostics.plugin_figures,
            "warnings": [*self.warnings, *self.diagnostics.warnings()],
        }
        if taken := summary.keys() & self._latest.figures.keys():
            raise InputError(f"A plugin measures {taken.pop()}, but that name is taken. Give it another.")
        return dict(as_json(summary | {"probes": []} | self._latest.figures))

    def _append(self, table: Path, rows: list[dict[str, Any]]) -> None:
        if rows:
            self._tables_until[table.name] = rows[-1]["time"]
            self._writer.submit(append_rows, table, rows)

    def _assemble_if_due(self, fields: FieldsFile, until: float) -> None:
        started = time.monotonic()
        if started >= self._next_assembly:
            fields.assemble(until)
            taken = time.monotonic() - started
            self._next_assembly = started + max(_SHORTEST_ASSEMBLY_INTERVAL, taken / _ASSEMBLY_SHARE)
