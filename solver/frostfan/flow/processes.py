"""A simulation's processes together: their terms, their turns in a step, and their memory."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, TypeVar

from frostfan_kernels.language import Field, Sampled
from frostfan_kernels.sources import Supply
from frostfan_kernels.terms import Force, Sink

from ..case.schema import Case
from ..errors import InputError
from .effect import Effect
from .parts import Parts
from .process import Process, Step, own_step, own_time

T = TypeVar("T")


class Processes:
    def __init__(self, processes: Sequence[Process]) -> None:
        self._all = list(processes)
        self._by_name = by_unique_names((process.name, process) for process in processes)
        self._compiled_terms = [_terms_of(process) for process in processes]

    @staticmethod
    def built(effects: Iterable[Effect], parts: Parts) -> "Processes":
        """What each provides is added to the parts."""
        processes = []
        for effect in effects:
            if effect.build:
                process = parts.build(effect.build)
                _require_sound_supplies(process)
                parts.add(process.provides)
                processes.append(process)
        return Processes(processes)

    def __iter__(self) -> Iterator[Process]:
        return iter(self._all)

    def of_kind(self, kind: type[T]) -> list[T]:
        return [process for process in self if isinstance(process, kind)]

    @property
    def forces(self) -> list[Force]:
        return [force for process in self for force in process.forces]

    @property
    def drags(self) -> list[Sink]:
        return [drag for process in self for drag in process.drags]

    @property
    def heat_sinks(self) -> list[Sink]:
        return [sink for process in self for sink in process.heat_sinks]

    def tracer_sinks(self, name: str) -> list[Sink]:
        return [sink for process in self for sink in process.tracer_sinks.get(name, ())]

    def require_tracers(self, names: Sequence[str]) -> None:
        for process in self:
            for name in process.tracer_sinks.keys() - names:
                raise InputError(f"{process.name} has a source of {name}, which is no tracer. Add it to tracers.")

    def start(self, resumed: bool) -> None:
        for process in self:
            process.start(resumed)

    def longest_step(self, time: float, is_fixed: bool) -> float:
        heeded = (process for process in self if not (is_fixed and process.yields_to_a_fixed_step))
        return min(process.longest_step(own_time(process, time)) for process in heeded)

    def before_step(self, step: Step) -> None:
        for process in self:
            process.before_step(own_step(process, step))

    def prepare(self, step: Step) -> None:
        for process in self:
            process.measure_guess(own_step(process, step))
        for process in self:
            process.adjust_guess(own_step(process, step))
        for process in self:
            process.prepare(own_step(process, step))
        self._require_the_same_terms()

    def _require_the_same_terms(self) -> None:
        for process, compiled in zip(self, self._compiled_terms, strict=True):
            for name, terms in _terms_of(process).items():
                if terms != compiled[name]:
                    raise InputError(
                        f"{process.name} changes its {name} after set-up, when they are already compiled. Set them in "
                        "__init__; in prepare, change the value of a Factor in them, or flow.refill a field of theirs."
                    )

    def measure_outcome(self) -> None:
        for process in self:
            process.measure_outcome()

    def accept(self, step: Step) -> None:
        for process in self:
            process.accept(own_step(process, step))

    def leap(self, step: Step) -> None:
        for process in self:
            process.leap(own_step(process, step))

    def stored_fields(self, tallies: bool = True) -> dict[str, Field]:
        fields: list[tuple[str, Field]] = []
        for process in self:
            fields += process.state.items()
            if tallies:
                fields += process.tallies.items()
        return by_unique_names(fields)

    def save(self) -> dict[str, Any]:
        memories = {name: process.save() for name, process in self._by_name.items()}
        return {
            "processes": {name: memory for name, memory in memories.items() if memory},
            "head_starts": {name: process.head_start for name, process in self._by_name.items()},
        }

    def restore(self, saved: dict[str, Any]) -> None:
        for name in saved["processes"].keys() - self._by_name.keys():
            raise InputError(f"The checkpoint remembers {name}, which this run lacks. Run the case afresh.")
        for name, process in self._by_name.items():
            process.head_start = saved["head_starts"].get(name, 0.0)
            if name in saved["processes"]:
                process.restore(saved["processes"][name])

    def take_over(self, saved: dict[str, Any], earlier: Case, its_end: float) -> None:
        """Those that go on from an earlier run get their clocks and their memories."""
        for name, process in self._by_name.items():
            if name in saved["head_starts"] and process.continues(earlier):
                process.head_start = saved["head_starts"][name] + its_end
                if name in saved["processes"]:
                    process.take_over(saved["processes"][name])


def _terms_of(process: Process) -> dict[str, list[object]]:
    """Each is held with its identity first, so that lists of them compare without looking into kernels' values."""
    terms: dict[str, Sequence[object]] = {
        "forces": process.forces,
        "drags": process.drags,
        "heat_sinks": process.heat_sinks,
        "tracer_sinks": [sink for sinks in process.tracer_sinks.values() for sink in sinks],
    }
    return {name: [(id(each), each) for term in own for each in _pieces(term)] for name, own in terms.items()}


def _pieces(term: object) -> list[object]:
    return [term, *chain.from_iterable(term.factors)] if isinstance(term, Supply) else [term]


def _require_sound_supplies(process: Process) -> None:
    """These are what plugins write."""
    scalar_sinks = [*process.heat_sinks, *chain.from_iterable(process.tracer_sinks.values())]
    for sinks, count, example in ((scalar_sinks, 1, "[[a, b]]"), (process.drags, 3, "[[fx], [fy], [fz]]")):
        for factors in (sink.factors for sink in sinks if isinstance(sink, Supply)):
            if len(factors) != count or not all(isinstance(each, list | tuple) for each in factors):
                raise InputError(f"{process.name} has a Supply of the wrong shape. Write it like Supply({example}).")
            if not all(isinstance(factor, Sampled) for factor in chain.from_iterable(factors)):
                raise InputError(
                    f"{process.name} has a plain number or array in a Supply. Use Factor or flow.field_of."
                )


def by_unique_names(named: Iterable[tuple[str, T]]) -> dict[str, T]:
    """A case may use one plugin twice. The second is then stored as NAME 2."""
    found: dict[str, T] = {}
    counts: Counter[str] = Counter()
    for name, each in named:
        counts[name] += 1
        found[name if counts[name] == 1 else f"{name} {counts[name]}"] = each
    return found
