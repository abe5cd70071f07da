"""Measure a simulation as it runs, and keep its folder up to date."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field
from frostfan_kernels.sampling import centre_values

from ..case.air import LAPSE_RATE
from ..case.loading import dump_case
from ..flow.process import Step
from ..formats import FORMAT_VERSION
from ..parallel.assembly import slabs
from ..simulation import Simulation
from .baseline import Baseline
from .checkpoint import write_checkpoint
from .figures import Figures
from .files import write_text
from .folder import RunFolder
from .maps import CropMaps
from .netcdf import FieldsFile
from .probes import Probes
from .section import JetSection
from .tables import append_rows, drop_rows_after, numeric_columns
from .variables import variables
from .writer import Writer

_ASSEMBLY_SHARE = 0.02  # of the wall time, spent on keeping fields.nc current during a run
_SHORTEST_ASSEMBLY_INTERVAL = 30.0


class Recorder:
    """Every rank makes the same calls; the leader's writer does the writing."""

    def __init__(
        self, simulation: Simulation, folder: RunFolder, writer: Writer, baseline: Baseline | None = None
    ) -> None:
        case, flow, block = simulation.case, simulation.flow, simulation.block
        self._simulation, self._folder, self._writer = simulation, folder, writer
        self._maps, self._section, self._figures = CropMaps(simulation), JetSection(case, flow), Figures(simulation)
        self._baseline = baseline or Baseline()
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
            case.time.start,
        )
        self._next_assembly = time.monotonic() + _SHORTEST_ASSEMBLY_INTERVAL
        self.timing = {"setup": 0.0, "stepping": 0.0, "output": 0.0}
        self.warnings: list[str] = []
        self._latest: dict[str, Any] = {}

    @property
    def restart_fields(self) -> dict[str, Field]:
        return self._simulation.stored_fields() | self._maps.means

    @contextmanager
    def timed(self, activity: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.timing[activity] += time.perf_counter() - started

    def restore(self, record: dict[str, Any]) -> None:
        self.timing |= record["timing"]
        if self._probes:
            self._probes.sums = record["probes"]

    def start(self, resumed: bool) -> None:
        simulation, folder, submit = self._simulation, self._folder, self._writer.submit
        self.measure()
        submit(folder.write_summary, self.summary("running"))
        if resumed:
            submit(drop_rows_after, folder.series, simulation.time)
            submit(drop_rows_after, folder.probes, simulation.time)
            submit(self._fields.assemble, simulation.time)
        else:
            submit(folder.clear)
        submit(write_text, folder.case, dump_case(simulation.case))
        if self._probes:
            self._probes.start(simulation.tick, resumed)
            self._probe_rows += [] if resumed else self._probes.rows_until(simulation.tick)
        if not resumed:
            self.output()

    def after_step(self, step: Step) -> None:
        self._maps.add_to_means(step)
        if self._probes:
            self._probe_rows += self._probes.rows_until(self._simulation.tick)

    def measure(self) -> dict[str, Array]:
        """Bring the summary's figures up to now. Gives the maps that they came from."""
        now, team = self._simulation.time, self._simulation.block.team
        maps = self._maps.values(now)
        maps |= self._baseline.maps(maps, now) if team.leads else {}
        self._latest = self._figures.measure(maps)
        return maps

    def output(self) -> None:
        simulation, submit = self._simulation, self._writer.submit
        bearing = simulation.fans[0].bearing(simulation.time) if simulation.fans else 90.0
        values = self.measure() | self._section.values(bearing)
        if simulation.block.team.leads:
            warming = values["section_warming"]
            values["section_warming"] = warming - self._baseline.section_change(warming, simulation.time)
        submit(self._fields.begin_part, simulation.tick, simulation.time, values)
        if simulation.case.output.volumes:
            self._write_volumes()
        submit(self._fields.end_part)
        submit(append_rows, self._folder.series, [dict(numeric_columns(self._latest))])
        self._write_probe_rows()
        submit(self._folder.write_summary, self.summary("running"))
        submit(self._assemble_if_due, simulation.time)

    def checkpoint(self) -> None:
        """Queued after the outputs so far, so that it never runs ahead of them."""
        simulation = self._simulation
        self._write_probe_rows()
        record = {
            "case": simulation.case.model_dump(mode="json"),
            "simulation": simulation.save(),
            "timing": dict(self.timing),
            "probes": self._probes.sums if self._probes else {},
        }
        path, fields = self._folder.checkpoint, self.restart_fields
        write_checkpoint(path, self._writer, simulation.block, simulation.mesh, fields, record)

    def finish(self, status: str, **more: str) -> dict[str, Any]:
        summary = self.summary(status) | more
        self._write_probe_rows()
        self._writer.submit(self._fields.assemble, self._simulation.time)
        self._writer.submit(self._folder.write_summary, summary)
        if status == "finished":
            self._writer.submit(self._fields.remove_parts)
        return summary

    def summary(self, status: str) -> dict[str, Any]:
        simulation, block = self._simulation, self._simulation.block
        counts = simulation.counts
        effort = {name: getattr(counts, name) for name in ("iterations", "cycles", "retries")} | {
            "active_share": counts.active_cells / max(counts.steps * simulation.mesh.cells, 1),
            "imbalance": counts.busiest_active_cells / counts.active_cells if counts.active_cells else 1.0,
        }
        return {
            "format_version": FORMAT_VERSION,
            "version": version("frostfan"),
            "name": simulation.case.name,
            "status": status,
            "cells": simulation.mesh.cells,
            "backend": block.backend.name,
            "ranks": block.team.size,
            "timing": dict(self.timing),
            **self._latest,
            "probes": self._probes.means() if self._probes else [],
            "effort": effort,
            "warnings": [*self.warnings, *filter(None, (fan.warning() for fan in simulation.fans))],
        }

    def _write_probe_rows(self) -> None:
        self._writer.submit(append_rows, self._folder.probes, self._probe_rows)
        self._probe_rows = []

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
