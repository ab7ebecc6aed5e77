"""The models of benchmarks/jags, run through R's rjags."""

import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_wh.stats.abundance import smoothed_run
from salmon_wh.stats.bayes.convergence import CHAINS

MODELS = Path(__file__).resolve().parents[2] / "benchmarks" / "jags"
SCRIPT = """
suppressMessages(library(rjags))
table <- read.csv("table.csv")
{data}
inits <- lapply(1:{chains}, function(chain) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
taken <- system.time({{
    model <- jags.model("{model}", data, inits, n.chains = {chains}, n.adapt = 1000, quiet = TRUE)
    update(model, {burn} - 1000, progress.bar = "none")
    draws <- coda.samples(model, c({names}), {kept}, progress.bar = "none")
}})
write.csv(as.matrix(draws), "draws.csv", row.names = FALSE)
cat(taken[["elapsed"]])
"""
OF_REGION = """
data <- list(n = nrow(table), stocks = max(table$stock), years = max(table$year), stock = table$stock,
    year = table$year, y = table$y, S = table$S)
start <- list(centre = 1.5, spread = 0.3, trend_sigma = 0.2, trend_phi = 0, beta = rep(0.5, max(table$stock)))
"""


@cache
def is_installed():
    has_r = shutil.which("Rscript")
    return bool(has_r) and not subprocess.run(["Rscript", "-e", "library(rjags)"], capture_output=True).returncode


def run(folder, model, data, table, names, burn, kept):
    """Its draws, one chain after another, and its seconds. `data` is R that makes `data` and `start` from `table`."""
    table.to_csv(folder / "table.csv", index=False)
    names = ", ".join(f'"{name}"' for name in dict.fromkeys(name.partition("[")[0] for name in names))
    script = SCRIPT.format(
        data=data, model=(MODELS / model).as_posix(), chains=CHAINS, names=names, burn=burn, kept=kept
    )
    (folder / "script.R").write_text(script)
    taken = float(subprocess.check_output(["Rscript", "script.R"], cwd=folder))
    return pd.read_csv(folder / "draws.csv"), taken


def apart(theirs, own):
    """The greatest difference in a median or a 90% limit, in SDs."""
    shares = [0.05, 0.5, 0.95]
    return ((theirs[list(own)].quantile(shares) - own.quantile(shares)) / own.std()).abs().max(axis=None)


def of_region(stocks, drawn):
    """The table that hierarchical.jags takes, and our own draws under its names."""
    table = pd.concat(
        pd.DataFrame({"stock": at, "year": np.searchsorted(drawn.years, own.years) + 1, "y": own.log_ratios}).assign(
            S=own.spawners / own.spawners.mean()
        )
        for at, own in enumerate(stocks, start=1)
    )
    draws = {"mean_ln_alpha": drawn.mean, "spread": drawn.spread}
    draws |= {"trend_sigma": drawn.trend_sigma, "trend_phi": drawn.trend_phi}
    for at, own in enumerate(stocks):
        each = (drawn.intercept[:, at], drawn.beta[:, at] * own.spawners.mean(), drawn.sigma[:, at])
        draws |= {f"{name}[{at + 1}]": values for name, values in zip(("ln_alpha", "beta", "sigma"), each, strict=True)}
    return table, pd.DataFrame(draws)


def of_trap(trap, jumps):
    """The R and the table that smoothed_run.jags takes."""
    basis, differences = smoothed_run.spline(np.diff([0, *(at + 1 for at in jumps), len(trap.marked)]).tolist())
    bent = ", ".join(str(np.flatnonzero(row)[-1] + 1) for row in differences)
    centre, spread = smoothed_run.prior_of_mean(trap)
    data = f"""
        basis <- as.matrix(table[-(1:3)]); bent <- c({bent})
        data <- c(table[1:3], list(basis = basis, bent = bent, free = setdiff(1:ncol(basis), bent),
            centre = {centre}, spread = {spread}))
        eta <- qlogis((ifelse(is.na(table$recaptured), 0, table$recaptured) + 5 * plogis({centre})) /
            (ifelse(is.na(table$recaptured), 0, table$marked) + 5))
        caught <- ifelse(is.na(table$unmarked), median(table$unmarked, na.rm = TRUE), table$unmarked)
        guess <- log((caught + 1) / plogis(eta))
        start <- list(eta = eta, log_catch = log(caught + 1), beta = rep(mean(guess), ncol(basis)), of_logits = 1)"""
    return data, pd.DataFrame(trap._asdict()).join(pd.DataFrame(basis).add_prefix("b"))
