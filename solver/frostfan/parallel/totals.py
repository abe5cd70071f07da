"""Sums and maxima over all ranks. Each costs a wait for the device and the network, so they travel together."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from frostfan_kernels.backends import Array, Backend, Launch, combine_totals

from .communicator import Communicator


class Totals(Mapping[str, float]):
    """A kernel's reductions by name. The first look fetches them, and all others that are outstanding.

    Every rank must make that first look at the same point.
    """

    def __init__(self, tally: "Tally", launches: Sequence[Launch]) -> None:
        self._tally = tally
        self.launches = launches
        self.reductions = launches[0].call.program.reductions
        self._columns = {reduction.name: number for number, reduction in enumerate(self.reductions)}
        self._values: list[float] = []

    def receive(self, by_rank: Array) -> None:
        self._by_rank = by_rank
        self._values = (by_rank[0] if len(by_rank) == 1 else combine_totals(self.reductions, by_rank)).tolist()

    def fetched(self) -> "Totals":
        if not self._values:
            self._tally.fetch()
        return self

    def by_rank(self, name: str) -> list[float]:
        return list(self.fetched()._by_rank[:, self._columns[name]].tolist())

    def __getitem__(self, name: str) -> float:
        return self.fetched()._values[self._columns[name]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class Tally:
    """The totals that have been asked for, and not yet fetched."""

    def __init__(self, backend: Backend, comm: Communicator) -> None:
        self._backend = backend
        self._comm = comm
        self._outstanding: list[Totals] = []

    def ask(self, launches: Sequence[Launch]) -> Totals:
        """For those of one kernel's last run, over the parts of a block."""
        self._outstanding.append(Totals(self, launches))
        return self._outstanding[-1]

    def fetch(self) -> None:
        asked = self._outstanding
        self._outstanding = []
        found = iter(self._backend.totals([launch for each in asked for launch in each.launches]))
        own = []
        for each in asked:
            parts = [next(found) for _ in each.launches]
            own.append(parts[0] if len(parts) == 1 else combine_totals(each.reductions, np.array(parts)))
        everyones = self._comm.stack(np.concatenate(own))
        start = 0
        for each in asked:
            each.receive(everyones[:, start : (start := start + len(each))])
