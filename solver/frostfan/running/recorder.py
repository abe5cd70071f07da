"""Measure a simulation as it runs, and keep its folder up to date."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field
from frostfan_kernels.sampling import centre_values

from ..case.air import LAPSE_RATE
from ..case.loading import dump_case, with_names
from ..diagnostics.figures import Figures
from ..diagnostics.maps import CropMaps
from ..diagnostics.probes import Probes
from ..diagnostics.section import JetSection
from ..diagnostics.variables import variables
from ..flow.process import Step
from ..formats import FORMAT_VERSION, PHYSICS, as_json
from ..parallel.assembly import slabs
from ..results.baseline import Baseline
from ..results.checkpoint import Checkpoint, write_checkpoint
from ..results.files import write_text
from ..results.folder import RunFolder
from ..results.netcdf import FieldsFile
from ..results.provenance import Provenance
from ..results.tables import append_rows, numeric_columns, wind_back
from ..results.writer import Writer
from ..simulation import Simulation

_ASSEMBLY_SHARE = 0.02  # of the wall time, spent on keeping fields.nc current during a run
_SHORTEST_ASSEMBLY_INTERVAL = 30.0


class Recorder:
    """Every rank makes the same calls; the root rank's writer does the writing."""

    def __init__(
        self, simulation: Simulation, folder: RunFolder, writer: Writer, baseline: Baseline, provenance: Provenance
    ) -> None:
        case, flow, block = simulation.case, simulation.flow, simulation.block
        self._simulation, self._folder, self._writer = simulation, folder, writer
        self._maps, self._section, self._figures = CropMaps(simulation), JetSection(case, flow), Figures(simulation)
        self._baseline, self._provenance = baseline, provenance
        self._probes = Probes(simulation, self._baseline) if case.output.probes else None
        self._probe_rows: list[dict[str, Any]] = []
        self._centred = simulation.solver.workspace.spare[0]
        self._centre = [
            block.bind(centre_values(flow.cartesian, a, self._centred)) for a in AXES if case.output.volumes
        ]
        self._fields = FieldsFile(
            folder,
            simulation.mesh,
            self._section.distances,
            variables(case),
            {"title": case.name, "source": f"frostfan {version('frostfan')}", "crop_height": case.output.crop_height},
            block.backend.dtype,
            case,
        )
        self._next_assembly = time.monotonic() + _SHORTEST_ASSEMBLY_INTERVAL
        self.timing = {"setup": 0.0, "stepping": 0.0, "output": 0.0}
        self.warnings: list[str] = []
        self._latest: dict[str, Any] = {}
        self._tables_until: dict[str, float] = {}
        self._resumed_at: float | None = None
        self._defaults_of = PHYSICS  # the revision that the run began under

    @property
    def restart_fields(self) -> dict[str, Field]:
        return self._simulation.stored_fields() | self._maps.means

    @contextmanager
    def timed(self, activity: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.timing[activity] += time.perf_counter() - started

    def start(self) -> None:
        self._begin()
        self._writer.submit(self._folder.clear)
        self._write_case()
        if self._probes:
            self._probes.start(self._simulation.tick, resumed=False)
            self._probe_rows += self._probes.rows_until(self._simulation.tick)
        self.output()

    def resume(self, checkpoint: Checkpoint) -> None:
        """Put the folder back as it was then."""
        now, folder, submit = self._simulation.time, self._folder, self._writer.submit
        self.timing |= checkpoint.record["timing"]
        self._defaults_of = checkpoint.record["defaults_of"]
        self._tables_until, self._resumed_at = dict(checkpoint.record["tables_until"]), now
        if self._probes:
            self._probes.memory = dict(checkpoint.record["probes"])
            self._probes.start(self._simulation.tick, resumed=True)
        self._begin()
        for table in (folder.series, folder.probes):
            submit(lambda table: wind_back(table, now, checkpoint.table(table.name)), table)
        if not self._simulation.block.comm.from_root(lambda: folder.fields.exists() or folder.parts.exists()):
            self._write_maps()  # the user has taken the earlier ones away
        submit(self._fields.assemble, now)
        self._write_case()

    def _begin(self) -> None:
        self.measure()
        self._writer.submit(self._folder.write_summary, self.summary("running"))
        self._writer.submit(self._folder.reserve_room)

    def _write_case(self) -> None:
        case, names = self._simulation.case, self._provenance.names
        self._writer.submit(lambda: write_text(self._folder.case, dump_case(case, names)))

    def after_step(self, step: Step) -> None:
        self._maps.add_to_means(step)
        if self._probes:
            self._probe_rows += self._probes.rows_until(self._simulation.tick)

    def measure(self) -> dict[str, Array]:
        """Bring the summary's figures up to now. Gives the maps that they came from."""
        now, comm = self._simulation.time, self._simulation.block.comm
        maps = self._maps.values(now)
        maps |= self._baseline.maps(maps, now) if comm.is_root else {}
        self._latest = self._figures.measure(maps)
        return maps

    def output(self) -> None:
        self._write_maps()
        self._append(self._folder.series, [dict(numeric_columns(self._latest))])
        self._write_probe_rows()
        self._writer.submit(self._folder.write_summary, self.summary("running"))
        self._writer.submit(self._assemble_if_due, self._simulation.time)

    def _write_maps(self) -> None:
        simulation, submit = self._simulation, self._writer.submit
        bearing = simulation.fans[0].bearing(simulation.time) if simulation.fans else 90.0
        values = self.measure() | self._section.values(bearing)
        if simulation.block.comm.is_root:
            warming = values["section_warming"]
            values["section_warming"] = warming - self._baseline.section_change(warming, simulation.time)
        submit(self._fields.begin_part, simulation.tick, simulation.time, values)
        if simulation.case.output.volumes:
            self._write_volumes()
        submit(self._fields.end_part)

    def checkpoint(self) -> None:
        """Queued after the outputs so far, so that it never runs ahead of them."""
        simulation, folder = self._simulation, self._folder
        self._write_probe_rows()
        record = {
            "case": with_names(simulation.case.model_dump(mode="json"), self._provenance.names),
            "physics": PHYSICS,
            "defaults_of": self._defaults_of,
            "inputs": self._provenance.digests,
            "baseline": self._baseline.described(folder.path),
            "simulation": simulation.save(),
            "timing": dict(self.timing),
            "probes": dict(self._probes.memory) if self._probes else {},
            "tables_until": dict(self._tables_until),
        }
        fields, tables = self.restart_fields, (folder.series, folder.probes)
        write_checkpoint(folder.checkpoint, self._writer, simulation.block, simulation.mesh, fields, record, tables)

    def finish(self, status: str, **more: str) -> dict[str, Any]:
        folder, now, submit = self._folder, self._simulation.time, self._writer.submit
        self._write_probe_rows()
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
        simulation, block = self._simulation, self._simulation.block
        counts = simulation.counts
        effort = {name: getattr(counts, name) for name in ("iterations", "cycles", "retries")} | {
            "active_share": counts.active_cells / max(counts.steps * simulation.mesh.cells, 1),
            "imbalance": counts.busiest_active_cells / counts.active_cells if counts.active_cells else 1.0,
        }
        summary = {
            "format_version": FORMAT_VERSION,
            "version": version("frostfan"),
            "physics": PHYSICS,
            "identity": self._provenance.identity,
            "name": simulation.case.name,
            "status": status,
            "cells": simulation.mesh.cells,
            "backend": block.backend.name,
            "ranks": block.comm.size,
            "timing": dict(self.timing),
            **self._latest,
            "probes": self._probes.means() if self._probes else [],
            "effort": effort,
            "tables_until": dict(self._tables_until),
            "warnings": [*self.warnings, *(warning for fan in simulation.fans for warning in fan.warnings())],
        }
        return dict(as_json(summary))

    def _write_probe_rows(self) -> None:
        self._append(self._folder.probes, self._probe_rows)
        self._probe_rows = []

    def _append(self, table: Path, rows: list[dict[str, Any]]) -> None:
        if rows:
            self._tables_until[table.name] = rows[-1]["time"]
            self._writer.submit(append_rows, table, rows)

    def _write_volumes(self) -> None:
        flow = self._simulation.flow

        def write(name: str, field: Field, lapse_rate: float = 0.0) -> None:
            for layers, values in slabs(flow.block, field):
                values -= lapse_rate * (flow.mesh.z.centres[layers, None, None] + flow.ambient.elevation)
                self._writer.submit(self._fields.add_to_part, f"volume_{name}", layers, values)

        for name, centre in zip("uvw", self._centre, strict=True):
            centre()
            write(name, self._centred)
        write("temperature", flow.temperature.value, LAPSE_RATE)
        for tracer in flow.scalars[1:]:
            write(f"tracer_{tracer.name}", tracer.value)

    def _assemble_if_due(self, until: float) -> None:
        started = time.monotonic()
        if started >= self._next_assembly:
            self._fields.assemble(until)
            self._next_assembly = started + max(
                _SHORTEST_ASSEMBLY_INTERVAL, (time.monotonic() - started) / _ASSEMBLY_SHARE
            )
