"""Rivers with no full count: simulated ones, and the agency files of real ones in the product's formats.

Run it to print the accuracy of each method on the simulated ones.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit

from salmon_wh.stats.abundance.darroch import Captures, fit_darroch, suggest_pooling
from salmon_wh.stats.abundance.reconstruction import Indices, reconstruct
from salmon_wh.stats.abundance.smoothed_run import Trap, smooth_run

KUSKOKWIM = {  # Each fit's file, its mesh codes of the second gear, the series that it leaves out, and its -log L.
    "basic": ("Chinook_RR_output_1.csv", (3, 5), ["tmr", "sonar", "mr"], 344.0608),
    "seven weirs": ("Kusko_Chinook_RR_output_2023.csv", (2,), ["tmr", "sonar", "mr", "w.pit"], 329.7517),
    "reaches": ("Chinook_RR_output_3.csv", (3, 5), ["In.river"], 144.1074),
}


def kuskokwim(folder, fit):
    """ADF&G's input as `run-index` rows, and as harvests above and below Bethel."""
    given = pd.read_csv(folder / "Kusko_Chinook_RR_Input_2023.csv", index_col="Year").rename_axis("year")
    kinds = {"In.river": "run", "tmr": "run", "sonar": "inriver", "mr": "upriver"}
    series = {name: (kind, given[name], given[f"{name}.sd"]) for name, kind in kinds.items()}
    series |= {name: ("count", given[name], None) for name in given if name[:2] in ("w.", "a.")}
    catch, effort, mesh = (given.filter(like=name).to_numpy() for name in ("chw", "cew", "cfw"))
    catch, effort = (np.add.reduceat(each, range(6), axis=1) for each in (catch, effort))
    mesh = np.maximum.reduceat(mesh, range(6), axis=1)
    timing = pd.DataFrame(np.add.reduceat(given.filter(like="rpw").to_numpy(), range(2, 8), axis=1))
    for name, codes in (("large mesh", (1,)), ("small mesh", KUSKOKWIM[fit][1])):
        is_fished = np.isin(mesh, codes)
        rates = np.divide(catch, effort, where=is_fished & (effort > 0), out=np.zeros(mesh.shape)).sum(axis=1)
        passed = (timing.fillna(timing.mean()) * is_fished).sum(axis=1).replace(0, np.nan).to_numpy()
        series[name] = ("catch-rate", pd.Series(rates / passed, given.index), None)
    rows = pd.concat(
        pd.DataFrame(
            {"series": name, "kind": kind, "class": name[0] if kind == "count" else kind, "value": v, "se": se}
        )
        for name, (kind, v, se) in series.items()
        if name not in KUSKOKWIM[fit][2]
    )
    subsistence, below = given["H.Sub"], given["H.Sub.l"]
    upper = subsistence - below.fillna((subsistence * (below / subsistence).mean()).round())
    whole = given[["H.Com", "H.Sub", "H.Sports", "H.Test"]].sum(axis=1)
    return rows.dropna(subset="value").reset_index(), pd.DataFrame({"Upper": upper, "Lower": whole - upper})


def agency_estimates(folder, fit):
    saved = pd.read_csv(folder / KUSKOKWIM[fit][0], index_col=0)
    return np.hstack([saved.filter(regex=name, axis=0).to_numpy() for name in ("^t_run", "^(t_)?esc")])


def as_indices(rows, harvests):
    rows = rows[rows.value > 0]
    named = (rows[name].to_numpy(str) for name in ("series", "kind", "class"))
    cvs = (rows.se / rows.value).to_numpy(float)
    return Indices(rows.year.to_numpy(), *named, rows.value.to_numpy(), cvs, harvests.loc[rows.year].to_numpy(float))


def put(wh, rows, harvests, stock="Big River"):
    wh.load(rows.assign(stock=stock))
    wh.load(harvests.melt(var_name="fishery", value_name="catch", ignore_index=False).reset_index().assign(stock=stock))
    wh.assume(("share_above_counter", 1), stock=stock, fishery="Upper")


def simulate(seed, years=30, size=100_000, spawners=None, harvests=None, harvest_cv=0):
    """Five weirs, eight surveys and a catch rate, each run in most years; and the whole run in five. Also the truth."""
    random, year = np.random.default_rng(seed), pd.RangeIndex(1990, 1990 + years, name="year")
    if spawners is None:
        spawners = size * np.exp(random.normal(0, 0.4, years))
        harvests = spawners[:, None] * random.uniform([0.02, 0.2], [0.1, 0.6], (years, 2))
    run = spawners + harvests.sum(axis=1)

    def seen(name, kind, of_class, truth, cv, is_seen):
        value = truth * np.exp(random.normal(0, np.sqrt(np.log1p(cv**2)), years))
        se = cv * value if kind == "run" else np.nan
        columns = {"year": year, "series": name, "kind": kind, "class": of_class, "value": value, "se": se}
        return pd.DataFrame(columns)[is_seen]

    rows = [seen("Marks", "run", "run", run, 0.12, np.isin(range(years), random.choice(years, 5, replace=False)))]
    for kind, of_class, count, share, cv in (("count", "weir", 5, 0.04, 0.25), ("count", "survey", 8, 0.005, 0.5)):
        for number in range(1, count + 1):
            truth = spawners * share * random.uniform(0.5, 1.5)
            rows.append(seen(f"{of_class.title()} {number}", kind, of_class, truth, cv, random.random(years) < 0.7))
    rows.append(seen("Test net", "catch-rate", "catch-rate", run * 40 / size, 0.35, random.random(years) < 0.8))
    reported = harvests * np.exp(random.normal(0, harvest_cv, harvests.shape))
    truth = pd.DataFrame({"run": run, "spawners": spawners}, year)
    return pd.concat(rows, ignore_index=True), pd.DataFrame(reported, year, ["Upper", "Lower"]), truth


def conne(folder, year):
    cells = np.loadtxt(folder / f"conne_{year}.csv", delimiter=",")
    return Captures(cells[:-1, :-1], cells[:-1, -1], cells[-1, :-1])


def captures(seed, fish=(6000, 15000, 20000, 9000)):
    """Fish that are marked unequally, and reach the second trap in their own stratum or the next two."""
    random, count = np.random.default_rng(seed), len(fish)
    moves = sum(share * np.eye(count, count + 2, late) for late, share in enumerate((0.6, 0.3, 0.1)))
    chances = moves * random.uniform(0.06, 0.2, count + 2)
    chances = np.column_stack([chances, 1 - chances.sum(axis=1)])
    marks = random.binomial(fish, random.uniform(0.04, 0.12, count))
    marked, unmarked = random.multinomial(marks, chances), random.multinomial(fish - marks, chances)
    return Captures(marked[:, :-1] * 1.0, marked[:, -1] * 1.0, unmarked[:, :-1].sum(axis=0) * 1.0), np.array(fish)


def as_matrix(seen):
    rows = [*np.column_stack([seen.recaptured, seen.unseen]), [*seen.unmarked, 0]]
    return "\n".join(",".join(f"{cell:.0f}" for cell in row) for row in rows)


def trap(seed, weeks=16, size=200_000, marks=150):
    """A bell-shaped run. Two weeks have no marks, and one no catch. Also each week's fish."""
    random, week = np.random.default_rng(seed), np.arange(weeks)
    shape = np.exp(-(((week - weeks / 2) / (weeks / 5)) ** 2) / 2 + random.normal(0, 0.25, weeks))
    fish, chances = (size * shape / shape.sum()).round().astype(int), expit(random.normal(-2.7, 0.45, weeks))
    unmarked = random.binomial(fish, chances) * 1.0
    marked = np.minimum(unmarked, marks).astype(int)
    gaps = random.choice(range(1, weeks - 1), 3, replace=False)
    marked[gaps], unmarked[gaps[0]] = 0, np.nan
    return Trap(marked * 1.0, random.binomial(marked, chances) * 1.0, unmarked), fish


def junction_city(folder):
    """With the counts that BTSPAS's example rejects left out; and the places of its jumps."""
    weeks = pd.read_csv(folder / "trinity_junction_city_2003.csv", index_col="jweek", dtype=float)
    weeks.loc[[38, 41], "m2"] = weeks.loc[11, "u2"] = np.nan
    return Trap(*weeks.to_numpy().T), [22 - 9, 39 - 9]


def _holds(estimate, se, truth):
    return np.mean(abs(np.log(estimate / truth)) < 1.645 * se / estimate)


def reconstructed(seed, has_reaches=False, series=None):
    rows, harvests, truth = simulate(seed, harvest_cv=0.05 * has_reaches)
    rows = rows[rows.series.isin(series or rows.series)]
    fit = reconstruct(as_indices(rows, harvests), has_reaches=has_reaches)
    se, true = fit.spawners * np.sqrt(np.diag(fit.spawners_covariance)), truth.spawners[fit.years]
    return np.mean(fit.spawners / true) - 1, _holds(fit.spawners, se, true)


def by_darroch(seed):
    seen, fish = captures(seed)
    fit = fit_darroch(seen.pooled(*suggest_pooling(seen)))
    return fit.total / fish.sum() - 1, _holds(fit.total, fit.se, fish.sum())


def smoothed(seed, marks=150):
    seen, fish = trap(seed, marks=marks)
    lower, middle, upper = np.quantile(smooth_run(seen, [], 1000, 1).fish.sum(axis=1), [0.05, 0.5, 0.95])
    return middle / fish.sum() - 1, lower < fish.sum() < upper


METHODS = {
    "Reconstruction, 15 series": reconstructed,
    "The same with reaches": partial(reconstructed, has_reaches=True),
    "Reconstruction, two weirs and the estimates": partial(reconstructed, series=["Marks", "Weir 1", "Weir 2"]),
    "Darroch, with the suggested pooling": by_darroch,
    "Smoothed run, 150 marks a week": smoothed,
    "Smoothed run, 25 marks a week": partial(smoothed, marks=25),
}


def accuracy(method, rivers):
    """The mean relative error, and the coverage of the 90% limits."""
    return np.mean([METHODS[method](seed) for seed in range(rivers)], axis=0)


if __name__ == "__main__":
    for name in METHODS:
        print("| {} | {:+.1%} | {:.0%} |".format(name, *accuracy(name, 500)), flush=True)
