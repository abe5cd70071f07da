"""Time and memory of `frostfan site` against the length of a record of one-minute rows."""

import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd

from .running import Bench

_YEARS = (1, 2.5, 5, 10)


def site(bench: Bench) -> list[dict]:
    path, random, found, written = bench.scratch / "minutes.csv", np.random.default_rng(0), [], 0
    for years in _YEARS:
        for start in range(written, written := int(years * 525_600), 131_400):
            minutes = np.arange(start, start + 131_400)
            air = 9 - 9 * np.cos(minutes * 2 * np.pi / 525_600) + random.normal(0, 3, len(minutes))
            table = {"time": np.datetime64("2010-01-01T00:00") + minutes, "temperature (C)": air.round(2)}
            table |= {"wind (m/s)": (4 * random.weibull(2, len(air))).round(2), "direction": minutes % 360}
            pd.DataFrame(table).to_csv(path, mode="a", header=not start, index=False)
        started = time.perf_counter()
        with subprocess.Popen([sys.executable, "-m", "frostfan", "site", path], stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("frostfan site failed")
        seconds = round(time.perf_counter() - started, 1)
        found.append({"rows": written, "seconds": seconds, "peak_gigabytes": round(usage.ru_maxrss * 1024 / 1e9, 2)})
    return found
