"""The estimators, timed inside each program, beside the same steps in R."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from timing import row, seconds

import salmon_wh
from salmon_wh.analyses.composition import tag_study
from salmon_wh.analyses.composition.composition import Subject
from salmon_wh.stats import discriminant, tag_returns
from salmon_wh.stats.bootstrap import bootstrap_ricker
from salmon_wh.stats.ricker import fit_ricker

R_BOOTSTRAP = """
broods <- read.csv("broods.csv")
fit <- lm(log(R / S) ~ S, broods)
s_msy <- function(errors, picks) {
    line <- coef(lm(fitted(fit) + errors[picks] ~ broods$S))
    line[1] / -line[2] * (0.5 - 0.07 * line[1])
}
cat(system.time(quantile(boot::boot(resid(fit), s_msy, R = 10000)$t, c(0.05, 0.95)))[["elapsed"]])
"""

# Each partial F is an analysis of covariance. All the candidates of a step share one decomposition.
R_STEPWISE = """
scales <- read.csv("scales.csv", header = FALSE)
stock <- factor(scales[[1]]); x <- as.matrix(scales[-1]); groups <- model.matrix(~ stock)
partial_f <- function(given, offered) {
    squares <- function(design) colSums(qr.resid(qr(cbind(design, x[, given])), x[, offered, drop = FALSE])^2)
    (squares(groups[, 1]) / squares(groups) - 1) * (nrow(x) - ncol(groups) - length(given)) / (ncol(groups) - 1)
}
held <- integer()
taken <- system.time({
    repeat {
        to_remove <- vapply(held, function(each) partial_f(setdiff(held, each), each), 0)
        if (any(to_remove < 4)) { held <- held[-which.min(to_remove)]; next }
        offered <- setdiff(seq_len(ncol(x)), held); to_enter <- partial_f(held, offered)
        if (max(to_enter) < 4) break
        held <- c(held, offered[which.max(to_enter)])
    }
    given <- MASS::lda(x[, held], stock, prior = rep(1 / 3, 3), CV = TRUE)$class
})
cat(taken[["elapsed"]], sum(given == stock), held)
"""


def _beside_r(script: str, own: float, label: str) -> tuple[str, str, list[float]]:
    """The baseline, the ratio, and what the script prints after its time."""
    if not shutil.which("Rscript"):
        return "R is not installed", "", []
    Path("script.R").write_text(script)
    in_r, *rest = map(float, subprocess.check_output(["Rscript", "script.R"]).split())
    return f"{in_r:.1f} s, {label}", f"{in_r / own:.0f} times as fast", rest


def bootstrap() -> None:
    random = np.random.default_rng(1)
    spawners = random.uniform(5000, 60000, 35)
    recruits = spawners * np.exp(1.5 - 4e-5 * spawners + random.normal(0, 0.5, 35))
    own = seconds(lambda: bootstrap_ricker(fit_ricker(spawners, recruits), 10_000, 1).estimates(0.9), 21)
    np.savetxt("broods.csv", np.column_stack([spawners, recruits]), delimiter=",", header="S,R", comments="")
    baseline, ratio, _ = _beside_r(R_BOOTSTRAP, own, "R `boot` with `lm`")
    row("10,000 bootstrap draws of 35 broods, with limits", f"{1000 * own:.1f} ms", baseline, ratio, "300 or more")


def stepwise() -> None:
    random = np.random.default_rng(1)
    stock = np.arange(5000) % 3
    means = random.normal(0, 0.25, (3, 79)) * (np.arange(79) < 20)
    values = (means[stock] + random.normal(size=(5000, 79))) @ (np.eye(79) + 0.2 * np.eye(79, k=1))

    def work() -> list[int]:
        held = discriminant.chosen(discriminant.select(discriminant.Standards(values, stock, np.ones(5000)), 4, 4))
        given = discriminant.leave_one_out(discriminant.Standards(values[:, held], stock, np.ones(5000)))
        return [int((given == stock).sum()), *(place + 1 for place in held)]

    own = seconds(work, 11)
    np.savetxt("scales.csv", np.column_stack([stock, values]), delimiter=",")
    baseline, ratio, in_r = _beside_r(R_STEPWISE, own, "R `qr` and `MASS::lda`")
    assert in_r in ([], work()), "R chose other characters, or classified other fish rightly"
    job = "Stepwise selection and leave-one-out, 5,000 scales x 79 characters"
    row(job, f"{1000 * own:.0f} ms", baseline, ratio, "under 1 s; 10 or more")


def monte_carlo() -> None:
    (built,) = salmon_wh.demo("south-peninsula", tempfile.mkdtemp(dir="."))
    with salmon_wh.connect(built.warehouse) as warehouse:
        study = tag_study.read(warehouse.connection, Subject("base", "chum", 1987)).study
    own = seconds(lambda: tag_returns.simulate(study, None, 10_000, 1), 11)
    random = np.random.default_rng(1)

    def one_at_a_time() -> None:
        for _ in range(10_000):
            tag_returns.solve(study, study.arrived(random.poisson(study.reported)[None] * 1.0), None)

    looped = seconds(one_at_a_time, 1)
    job = "10,000 Monte Carlo draws of the South Peninsula chum tags"
    row(job, f"{own:.2f} s", f"{looped:.1f} s, one draw at a time", f"{looped / own:.0f} times as fast", "under 1 s")
