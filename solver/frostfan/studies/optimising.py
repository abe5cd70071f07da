"""Search a study's ranges with Optuna."""

import math

import optuna

from .run_table import RunTable, Setting
from .schema import Optimise, Settings


def optimise(run_table: RunTable, method: Optimise) -> None:
    """The sampler is seeded and told results in a fixed order, so a resumed study retraces its finished runs."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=method.seed, n_startup_trials=min(10, max(method.count // 3, 2)))
    search = optuna.create_study(direction="maximize", sampler=sampler)
    for done in range(0, method.count, method.together):
        trials = [search.ask() for _ in range(min(method.together, method.count - done))]
        settings = [_suggested(trial, method) for trial in trials]
        run_table.evaluate(settings)
        for trial, setting in zip(trials, settings, strict=True):
            search.tell(trial, float(f"{setting.score:.5g}") if setting.is_allowed else -math.inf)


def _suggested(trial: optuna.Trial, method: Optimise) -> Setting:
    values: Settings = {}
    for key, span in method.ranges.items():
        values[key] = span.setting(trial.suggest_float(key, span.low, span.high))
    for key, choices in method.choices.items():
        values[key] = choices[trial.suggest_categorical(key, range(len(choices)))]
    return Setting(values, values)
