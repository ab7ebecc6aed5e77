"""The review of real and simulated stocks. Run as a script, it prints the figures in docs/review.md."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import sample_forecasts
import simulated_broods

import salmon_wh
from salmon_wh.analyses.fits.review import single_broods
from salmon_wh.stats import influence
from salmon_wh.stats.bayes.direct import Broods


def load(wh, samples):
    """Every sample that has spawners and recruits."""
    sample_forecasts.load(wh, samples)
    wh.load(samples / "chilkoot_sockeye_sr.csv", set={"stock": "Chilkoot"})
    wh.load(samples.with_name("method-data") / "igushik.csv", set={"stock": "Igushik"})
    wh.load(samples.with_name("method-data") / "fraser_pink.csv", set={"stock": "Fraser", "species": "pink"})


def broods_of(goal):
    years, spawners, recruits = np.array([row[:3] for row in goal.fit.broods if row[3] is None]).T
    return Broods(years.astype(int), spawners, recruits, np.zeros((len(years), 0)))


def slips(broods):
    """For each tenfold slip that moves S_MSY by over 15%, or takes it away: where its brood is named."""

    def s_msy(own):
        return influence.of_broods(own.spawners, own.recruits, bias_correct=False).whole

    true = s_msy(broods)
    for year in broods.years if np.isfinite(true) else ():
        for what, factor in influence.SLIPS:
            wrong = replace(broods, **{what: getattr(broods, what) * np.where(broods.years == year, factor, 1)})
            if not abs(s_msy(wrong) / true - 1) <= 0.15:
                named = [note for note in single_broods.review(wrong, bias_correct=False)[0] if str(year) in note.text]
                yield "nowhere" if not named else "warning" if named[0].is_warning else "note"


def count(goals):
    topics = Counter(topic for goal in goals for topic in set(goal.review.column("topic")))
    worst = Counter(next(iter(goal.review.column("severity")), "quiet") for goal in goals)
    return len(goals), dict(worst), topics.most_common()


if __name__ == "__main__":
    warehouse = salmon_wh.connect(":memory:")
    load(warehouse, Path(os.environ["SALMON_WH_SAMPLES"]))
    for options in ({"method": "bayes"}, {}):
        found = warehouse.goal_all(**options)
        print("real", options, count(found.results.values()), "refused", list(found.refusals))
    print(Counter(each for goal in found.results.values() for each in slips(broods_of(goal))))
    warehouse, random = salmon_wh.connect(":memory:"), np.random.default_rng(1)
    stocks = [simulated_broods.stock("ricker", random)[0] for _ in range(200)]
    simulated_broods.put_region(warehouse, stocks)
    print("simulated", count(warehouse.goal_all().results.values()))
    print(Counter(each for stock in stocks for each in slips(stock)))
