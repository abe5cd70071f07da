"""Run benchmarks by name."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from ..case.section import suggestion
from ..errors import InputError, SolutionError
from ..running.backends import BackendName
from . import boundary_layers, cavities, manufactured, rotors, slopes, stratified
from .findings import Finding
from .trial import Trial

log = logging.getLogger(__name__)

BENCHMARKS: dict[str, Callable[[Trial], Iterator[Finding]]] = {
    "lid-driven-cavity": cavities.lid_driven,
    "heated-cavity": cavities.heated,
    "manufactured": manufactured.manufactured,
    "internal-wave": stratified.internal_wave,
    "lock-exchange": stratified.lock_exchange,
    "disk": rotors.disk,
    "jet": rotors.jet,
    "hovering-rotor": rotors.hovering_rotor,
    "slope-flow": slopes.slope_flow,
    "resting-hill": slopes.resting_hill,
    "log-profile": boundary_layers.log_profile,
    "corn-canopy": boundary_layers.corn_canopy,
    "askervein": boundary_layers.askervein,
    "gabls1": boundary_layers.gabls1,
}
NO_QUICK_FORM = {"gabls1", "askervein"}


def verify(
    name: str | None,
    quick: bool,
    backend: BackendName = "auto",
    threads: int | None = None,
    plots: Path | None = None,
    data: Path | None = None,
) -> Iterator[Finding]:
    """One benchmark, or all. With `plots`, each draws NAME.png in that folder."""
    if name and name not in BENCHMARKS:
        raise InputError(f"{name}: no such benchmark. {suggestion(name, list(BENCHMARKS), 'benchmarks')}")
    has_terrain = bool(data and (data / boundary_layers.ASKERVEIN_TERRAIN).is_file())
    if name == "askervein" and not has_terrain:
        raise InputError(f"askervein needs {boundary_layers.ASKERVEIN_TERRAIN}. Name its folder with --data.")
    if plots:
        plots.mkdir(parents=True, exist_ok=True)
    left_out = NO_QUICK_FORM if quick else set()
    chosen = [name] if name else [each for each in BENCHMARKS if each not in left_out]
    for each in chosen:
        if each == "askervein" and not has_terrain:
            log.info("Leaving out askervein, whose terrain needs --data.")
            continue
        log.info("Running %s.", each)
        trial = Trial(quick, backend, threads, data)
        try:
            yield from (replace(finding, name=f"{each}: {finding.name}") for finding in BENCHMARKS[each](trial))
        except SolutionError as error:
            log.warning("%s: %s", each, error)
            yield Finding(f"{each}: runs to its end", value=0.0, reference=1.0, error=-1.0, tolerance=0.0)
        if plots:
            trial.figure.savefig(plots / f"{each}.png", dpi=90, metadata={"Software": None})
