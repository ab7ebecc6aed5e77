"""Bayesian fits beside JAGS, in effective draws a second of the slowest parameter; and a goal's track record.

Both are given the same data, model and priors, use one core, and have their draws measured by one estimator.
The data are Chilkoot and Speel sockeye if SALMON_WH_SAMPLES names their folder, and else simulated.
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from timing import process, row, seconds

import salmon_wh
from salmon_wh.stats.bayes import direct, hierarchical
from salmon_wh.stats.bayes.convergence import ess_and_r_hat
from salmon_wh.stats.bayes.priors import Priors

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import in_jags
import simulated_broods

PARAMETERS = ["ln_alpha", "beta", "sigma", "phi"]
ENOUGH = 3000  # The effective size that the state-space model is run to.

AR1_DATA = """
data <- list(n = nrow(table), y = log(table$recruits / table$spawners), S = table$spawners / mean(table$spawners))
start <- list(ln_alpha = 1.5, beta = 0.5, phi = 0, tau = 2)
"""
STATE_SPACE_DATA = """
scale <- mean(table$spawners, na.rm = TRUE); aged <- as.matrix(table[6:8])
data <- list(years = nrow(table), ages = 3, oldest = 6, aged = aged, size = rowSums(aged),
    counted = table$spawners / scale, counted_cv = table$spawners_cv,
    caught = table$catch / scale, caught_cv = table$catch_cv)
start <- list(ln_alpha = 1.5, beta = 0.5, phi = 0, tau = 4, spread = 0.25, log_R = rep(0.7, nrow(table) + 2),
    g = matrix(c(6, 9, 1), nrow(table) + 2, 3, byrow = TRUE))
"""

# The seconds of the first call in a new program, with its imports, and of a later one. The file is open already.
FIRST_CALL = """
import salmon_wh, numpy, statistics, sys, time
with salmon_wh.connect(sys.argv[1]) as wh:
    def once():
        start = time.perf_counter()
        eval(sys.argv[2])
        return time.perf_counter() - start
    print(once(), *(once() for _ in range(int(sys.argv[3]))))
"""


def first_and_later(path: Path, call: str, later: int) -> tuple[float, list[float]]:
    """The median of three programs' first calls; and the last one's later calls."""
    command = [sys.executable, "-c", FIRST_CALL, str(path), call, str(later)]
    programs = [[*map(float, subprocess.check_output(command).split())] for _ in range(3)]
    return median(each[0] for each in programs), programs[-1][1:]


def _sample(name: str) -> pd.DataFrame | None:
    folder = os.environ.get("SALMON_WH_SAMPLES")
    return pd.read_csv(Path(folder, name)) if folder else None


def least_ess(draws: pd.DataFrame) -> float:
    return min(ess_and_r_hat(draws[name].to_numpy())[0] for name in draws)


def beside_jags(
    model: str, data: str, table: pd.DataFrame, own: pd.DataFrame, burn: int, kept: int
) -> tuple[float, float] | None:
    """Its effective draws and its seconds. Its posterior must agree with ours."""
    if not in_jags.is_installed():
        return None
    draws, taken = in_jags.run(Path(), model, data, table, own, burn, kept)
    if "beta" in draws:
        draws["beta"] /= table["spawners"].mean()
    assert in_jags.apart(draws, own) < 0.25
    return least_ess(draws[list(own)]), taken


def rate_row(job: str, ess: float, taken: float, jags: tuple[float, float] | None, target: str) -> None:
    def rate(ess: float, taken: float) -> str:
        return f"{ess / taken:,.0f} a second: {ess:,.0f} in {taken:.3g} s"

    baseline = f"{rate(*jags)}, JAGS" if jags else "R, JAGS and rjags are not all installed"
    row(job, rate(ess, taken), baseline, f"{ess / taken * jags[1] / jags[0]:.0f} times as fast" if jags else "", target)


def ar1() -> None:
    name, table = "Chilkoot", _sample("chilkoot_sockeye_sr.csv")
    if table is None:
        broods, _ = simulated_broods.stock("ricker-ar1", np.random.default_rng(1))
        name, table = (
            "simulated",
            pd.DataFrame({"year": 1980 + np.arange(36), "s": broods.spawners, "r": broods.recruits}),
        )
    table.columns = ["brood_year", "spawners", "recruits"]
    broods = direct.Broods(*(table[each].to_numpy() for each in table), np.zeros((len(table), 0)))

    def draw() -> dict[str, np.ndarray]:
        return direct.draw(direct.AR1, broods, Priors(direct.AR1), 10_000, 1).quantities(bias_correct=False)

    own = pd.DataFrame(draw())[PARAMETERS]
    jags = beside_jags("ar1.jags", AR1_DATA, table, own, 3750, 7500)
    rate_row(f"AR(1) Ricker, {name}: effective draws", least_ess(own), seconds(draw, 11), jags, "50 or more")
    (warehouse := salmon_wh.connect("ar1.duckdb")).load(table.assign(stock="A"))
    first, later = first_and_later(warehouse.path, f"wh.fit('A', model='{direct.AR1}')", 9)
    rate_row(
        "A program's first `Warehouse.fit`, with its SQL, review and storing", least_ess(own), first, jags, "10 or more"
    )
    rate_row("A later one", least_ess(own), median(later), jags, "")


def pooled() -> None:
    stocks, _, _ = simulated_broods.region(np.random.default_rng(1), [10, 20, 30, 40] * 5)
    table, own = in_jags.of_region(stocks, hierarchical.draw(stocks, 10_000, 1))
    jags = beside_jags("hierarchical.jags", in_jags.OF_REGION, table, own, 2000, 15_000)
    taken = seconds(lambda: hierarchical.draw(stocks, 10_000, 1), 3)
    rate_row("Hierarchical fit of 20 stocks: effective draws", least_ess(own), taken, jags, "20 or more")
    with salmon_wh.connect("pooled.duckdb") as warehouse:
        simulated_broods.put_region(warehouse, stocks)
    whole, _ = first_and_later(warehouse.path, f"wh.fit_all(model='{hierarchical.MODEL}')", 0)
    rate_row(
        "The same through `fit_all`, with the audits, and 20 results reviewed and stored",
        least_ess(own),
        whole,
        jags,
        "10 or more",
    )


def track_record() -> None:
    stocks, _, _ = simulated_broods.region(np.random.default_rng(1), [20, 30, 40])
    simulated_broods.put_region(salmon_wh.connect("goals.duckdb"), stocks)
    command = [sys.executable, "-m", "salmon_wh", "goal", "--db", "goals.duckdb"]
    for options in ([], ["--model", direct.AR1]):
        plain, tried = (
            seconds(lambda own=own: process(*command, "S2", *own), 1) for own in (options, [*options, "--calibrate"])
        )
        job = f"`goal {' '.join([*options, '--calibrate'])}`, 40 broods"
        row(job, f"{tried:.1f} s", f"{plain:.1f} s without", f"{tried - plain:.1f} s more", "a few seconds")


def state_space() -> None:
    name, table = "Speel", _sample("speel_sockeye_statespace.csv")
    columns = ["year", "spawners", "spawners_cv", "catch", "catch_cv", "age_4", "age_5", "age_6"]
    if table is None:
        name, table = "simulated", simulated_broods.aged_stock(np.random.default_rng(1))[0][columns]
    table.columns = columns
    warehouse = salmon_wh.connect("state_space.duckdb")
    warehouse.load(table.assign(stock="A"))
    # A chain's path differs between processors, so the draws that reach the size are found on this one.
    for draws in itertools.count(8000, 2000):
        own = pd.DataFrame(warehouse.fit("A", model="state-space", draws=draws).draws)[PARAMETERS]
        if least_ess(own) >= ENOUGH:
            break
    command = [sys.executable, "-m", "salmon_wh", "fit", "A", "--model", "state-space", "--draws", str(draws)]
    taken, cache = [], {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=".")}
    for _ in range(2):
        start = time.perf_counter()
        subprocess.run([*command, "--db", warehouse.path], check=True, capture_output=True, env=os.environ | cache)
        taken.append(time.perf_counter() - start)
    timed = "SELECT beta FROM result_draw WHERE result_id = (SELECT max(result_id) FROM result) ORDER BY draw"
    assert warehouse.sql(timed).column("beta") == own["beta"].tolist()
    jags = beside_jags("state_space.jags", STATE_SPACE_DATA, table, own, 5250, 22500)
    rate_row(
        f"State-space, {name}: the whole command, compiling included",
        least_ess(own),
        taken[0],
        jags,
        "5 or more; the aim is 20",
    )
    rate_row("The same once it has been compiled on a machine", least_ess(own), taken[1], jags, "")
