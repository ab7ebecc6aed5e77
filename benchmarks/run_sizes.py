"""A reconstruction from a cold start, and the smoothed run beside JAGS.

The data are the Kuskokwim's and Junction City's if method-data lies beside SALMON_WH_SAMPLES, and else simulated.
"""

import pickle
import subprocess
import sys
from pathlib import Path
from statistics import median

import pandas as pd
from posteriors import beside_jags, least_ess, rate_row
from simulated import method_data
from timing import process, row, seconds

from salmon_wh.stats.abundance.smoothed_run import smooth_run

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import in_jags
import rivers
from helpers import Bench

COLD = """
import pickle, time
import salmon_wh
start = time.perf_counter()
from salmon_wh.stats.abundance.reconstruction import reconstruct
reconstruct(pickle.load(open("indices.pickle", "rb")), has_reaches={})
print(time.perf_counter() - start)
"""


def reconstruction() -> None:
    folder = method_data()
    for model in ("basic", "reaches"):
        rows, harvests = rivers.kuskokwim(folder, model) if folder else rivers.simulate(1, 48)[:2]
        Path("indices.pickle").write_bytes(pickle.dumps(rivers.as_indices(rows, harvests)))
        code = COLD.format(model == "reaches")
        own = median(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5))
        job = f"Reconstruction with standard errors, {'Kuskokwim' if folder else 'simulated'}, {model}: a new process"
        row(job, f"{own:.2f} s", "69 s to compile and 0.06 s to fit, TMB, measured elsewhere", "", "under 1 s")
    with Bench("river.duckdb") as wh:
        rivers.put(wh, rows, harvests)
    command = [sys.executable, "-m", "salmon_wh"]
    own, bare = (
        seconds(lambda more=more: process(*command, *more, "--db", "river.duckdb"), 3)
        for more in (("reconstruct", "Big River", "--model", "reaches"), ("sql", "FROM run_series"))
    )
    job = "The whole command, with a refit for each series and each of five last years, and storing"
    row(job, f"{own:.1f} s", f"{bare:.1f} s, printing the series", f"{own / bare:.1f}", "")


def smoothing() -> None:
    folder = method_data()
    trap, jumps = rivers.junction_city(folder) if folder else (rivers.trap(1, 38)[0], [])

    def draw() -> pd.DataFrame:
        return pd.DataFrame({"total": smooth_run(trap, jumps, 10_000, 1).fish.sum(axis=1)})

    jags = beside_jags("smoothed_run.jags", *in_jags.of_trap(trap, jumps), own := draw(), 5000, 25_000)
    job = f"Smoothed run, {'Junction City' if folder else 'simulated'}: effective draws of the total"
    rate_row(job, least_ess(own), seconds(draw, 5), jags, "20 or more")
