"""Fit the estimate's table to the runs of the study `footprints`, or judge it by those of another study.

python benchmarks/footprint_table.py fit runs/footprints
python benchmarks/footprint_table.py judge runs/withheld
"""

import argparse
from pathlib import Path

import numpy as np

from frostfan.estimate.fitting import errors_on, samples_in, write_table
from frostfan.estimate.samples import Sample
from frostfan.estimate.table import TABLE, shipped_table
from frostfan.results.folder import RunFolder
from frostfan.running.claim import identity_of
from frostfan.running.plan import Plan
from frostfan.studies.design import Design

BARS = {"rms": 0.2, "area_0.5": 0.15, "area_1.0": 0.15}


def identities_of(study):
    design = Design.load(study, [])
    return [identity_of(Plan.of(design.case(each, design.study.nights[0]))) for each in design.listed_settings()]


def finished_in(folders):
    runs = (RunFolder(path.parent) for folder in folders for path in sorted(folder.glob("runs/*/summary.json")))
    return [Sample.of_run(run.path) for run in runs if run.read_summary()["status"] == "finished"]


def tell(title, errors):
    print(f"{title}: {len(errors)} runs")
    for name, bar in BARS.items():
        sizes = np.array([abs(each[name]) for each in errors if name in each])
        middle, most = np.percentile(sizes, [50, 90])
        within = f"{(sizes <= bar).sum()} of {len(sizes)} within {bar}"
        print(f"  {name}: median {middle:.2f}, nine in ten {most:.2f}; {within}")


def fit(folders):
    """The table's own runs serve too, as long as the study would still make them."""
    at_hand = {each.identity: each for each in [*(samples_in(TABLE) if TABLE.exists() else ()), *finished_in(folders)]}
    wanted = identities_of("footprints")
    about = write_table(TABLE, [at_hand[identity] for identity in wanted if identity in at_hand])
    print("Lacking, by their places in the study:", [n for n, identity in enumerate(wanted) if identity not in at_hand])
    print({key: about[key] for key in ("combination", "buds", "errors")})
    tell("One fan, left out in turn", about["left_out"])
    tell("Several fans", about["groups"])


def judge(folders):
    table = shipped_table()
    samples = finished_in(folders)
    errors = [errors_on(each, table.model, table.combination) for each in samples]
    for sample, own in zip(samples, errors, strict=True):
        print(sample.identity, f"{len(sample.places)} fans", own)
    tell("Withheld", errors)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=["fit", "judge"])
    parser.add_argument("folders", nargs="*", type=Path)
    arguments = parser.parse_args()
    {"fit": fit, "judge": judge}[arguments.job](arguments.folders)
