"""The entries of a case's `sources`: processes that plugins have registered."""

from collections.abc import Iterator
from functools import partial

from .. import registry
from ..case.output import Plugin
from ..case.schema import Case
from ..flow.effect import Effect, Stage
from ..flow.instruments import Instruments
from ..flow.plugin_flow import PluginFlow
from ..flow.process import Process


def declare(case: Case) -> Iterator[Effect]:
    for source in case.sources:
        # Nothing is known of what it does, so its night without fans is simulated in full.
        yield Effect(varies_by_place=True, changes_the_night=True, stage=Stage.SOURCES, build=partial(_built, source))


def _built(source: Plugin, *, instruments: Instruments) -> Process:
    process: Process = registry.SOURCES[source.plugin](PluginFlow(instruments), **source.settings)
    return process
