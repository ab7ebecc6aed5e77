"""Shares from genotypes, the test of a baseline, and a very large one.

The data are California's if method-data lies beside SALMON_WH_SAMPLES, and else simulated at the same size.
"""

import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from simulated import method_data
from timing import process, row, seconds

import salmon_wh
from salmon_wh.analyses.genetics import compose_genetics
from salmon_wh.analyses.genetics.declaration import GeneticOptions

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import genotypes

COMMAND = [sys.executable, "-m", "salmon_wh"]
RUBIAS = 45.7  # CPU seconds, measured elsewhere. It does not install from conda-forge.


def _simulate(groups: int, collections: int, fish: int, loci: int, size: int) -> tuple[Path, Path]:
    random, files = np.random.default_rng(1), (Path("baseline.csv"), Path("mixtures.csv"))
    truth = genotypes.frequencies(random, groups, collections, loci, between=0.06)
    for group, own in enumerate(truth):
        table = genotypes.baseline(random, own[None], [f"Group {group + 1}"], fish)
        table.to_csv(files[0], index=False, mode="a" if group else "w", header=not group)
    shares = random.dirichlet(np.full(groups, 0.2), 3)
    mixtures = (genotypes.mixture(random, truth, own, size, f"Bay {at}")[0] for at, own in enumerate(shares))
    pd.concat(mixtures).to_csv(files[1], index=False)
    return files


def genetics() -> None:
    folder = method_data()
    files = (
        [folder / f"chinook_{each}.csv.gz" for each in ("baseline", "mix")]
        if folder
        else _simulate(35, 2, 104, 91, 750)
    )
    name = "California" if folder else "simulated"
    with salmon_wh.connect("typed.duckdb") as wh:
        wh.load(files[0])
        wh.load(files[1], set={"year": 2015})
    with duckdb.connect("typed.duckdb") as con:
        taken = []
        for _ in range(4):  # The first compiles the sampler, or reads it from the disk.
            start = time.process_time()
            compose_genetics.compute(con, GeneticOptions.parse(year=2015))
            taken.append(time.process_time() - start)
    own, job = (
        float(np.median(taken[1:])),
        f"Three mixtures, {name}, 20,000 sweeps: reading, likelihoods, draws, checks",
    )
    row(job, f"{own:.1f} CPU s", f"{RUBIAS} CPU s, rubias, measured elsewhere", f"{RUBIAS / own:.0f}", "10 or more")
    one, many = (
        seconds(lambda own=own: process(*COMMAND, "compose", own, "--db", "typed.duckdb"), 1)
        for own in ("genetics", "baseline")
    )
    job = "`compose baseline`: 100 mixtures of 200 fish"
    row(job, f"{many:.1f} s", f"{one:.1f} s, `compose genetics`", f"{many / one:.1f}", "under 60 s")


def large_baseline() -> None:
    baseline, mixtures = _simulate(50, 10, 100, 300, 400)
    bare = process(sys.executable, "-c", f"import pandas; pandas.read_csv('{baseline}')")
    for step in (
        ["load", str(baseline)],
        ["load", str(mixtures), "--set", "year=2015"],
        ["check"],
        ["compose", "genetics"],
        ["compose", "baseline"],
        ["report", "large.html"],
    ):
        start, peak = time.perf_counter(), process(*COMMAND, *step, "--db", "large.duckdb")
        job, own = (
            f"50,000 fish x 300 loci: `{' '.join(step[:2])}`",
            f"{time.perf_counter() - start:.0f} s, {peak:.2f} GB",
        )
        row(job, own, f"{bare:.2f} GB, pandas reading the file", f"{peak / bare:.1f} in memory", "under 2 GB")
