"""Known figures, written in random shapes, labels, units and notations, load exactly or not at all."""

import csv
import io
import random
from collections import Counter
from datetime import date
from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmon_wh import LoadRefused

STOCKS = ["Elm Creek", "MIN", "Oak", "Fir total", "Sum Lake", "Male River", "Coho Creek", "AVE"]
SPECIES = {"sockeye": ["Sockeye", "Reds"], "chinook": ["Chinook", "KING"], "coho": ["Coho", "Silver salmon"]}
SEXES = {"male": ["M", "Male"], "female": ["F", "Females"]}
AGES = {4: ["1.2", "4_2", "Age 4"], 5: ["1.3", "5_2", "Age 5"], 6: ["2.3", "6_3", "Age 6"]}
HEADINGS = {
    "stock": ["Stock", "river", "POPULATION"],
    "fishery": ["Fishery", "fishery name"],
    "year": ["Year", "yr", "Run Year"],
    "date": ["Date"],
    "species": ["Species"],
    "sex": ["Sex"],
    "total_age": ["Age"],
}
UNITS = {100: ["hundreds", "100s"], 1000: ["thousands", "x1000", "10^3", "000s"]}


def _study(rng):
    """A table, the values of its keys with their spellings, and the headings that its figures may have."""
    stocks = {each: each for each in rng.sample(STOCKS, rng.randint(2, 3))}
    years = {year: year for year in range(2010, rng.randint(2012, 2014))}
    turn = rng.randrange(6)

    def spelled(values):
        return {value: own[turn % len(own)] for value, own in values.items()}

    form = rng.choice(["%Y-%m-%d", "%m/%d/%Y", "%d-%b-%Y"])
    dates = {day: day.strftime(form) for day in (date(2020, 7, each) for each in range(13, 17))}
    return rng.choice(
        [
            ("reported_estimate", {"stock": stocks, "year": years}, ["Escapement", "Spawners"]),
            (
                "catch",
                {"fishery": {"Net": "Net", "Bay": "Bay"}, "year": years, "species": spelled(SPECIES)},
                ["Catch", "Harvest"],
            ),
            ("daily_count", {"stock": stocks, "date": dates}, ["Count", "Daily count"]),
            (
                "age_sample",
                {"stock": stocks, "year": years, "sex": spelled(SEXES), "total_age": spelled(AGES)},
                ["Count", "Fish"],
            ),
        ]
    )


def _written(rng, keys, figure, truth):
    across = rng.sample(list(keys)[1:], rng.randint(0, min(2, len(keys) - 1)))
    down = [key for key in keys if key not in across]
    scale = rng.choice([1, 1, 1, 100, 1000])
    unit, grouping = scale > 1 and rng.choice(UNITS[scale]), rng.choice(["", ","])
    where = unit and rng.choice(["title", "note", "column", *["heading"] * (not across) * 3])
    columns = list(product(*(keys[key] for key in across)))
    has_total = bool(across) and rng.random() < 0.4
    own = [rng.choice(HEADINGS[key]) for key in down]
    labels = [[keys[key][value] for key, value in zip(across, column, strict=True)] for column in columns]
    if len(across) == 2:
        upper = [top if at == 0 or top != labels[at - 1][0] else "" for at, (top, _) in enumerate(labels)]
        rows = [[""] * len(own) + upper, own + [low for _, low in labels]]
    else:
        rows = [own + [each[0] if each else figure + f" ({unit})" * (where == "heading") for each in labels]]
    rows[-1] += ["Total"] * has_total + ["Units"] * (where == "column")

    def shown(figures):
        return [f"{Decimal(each) / scale:{grouping}f}" for each in [*figures, *[sum(figures)] * has_total]]

    body = []
    for values in product(*(keys[key] for key in down)):
        cells = [dict(zip(down + across, values + column, strict=True)) for column in columns]
        body.append(
            (
                [keys[key][value] for key, value in zip(down, values, strict=True)],
                [truth[tuple(map(each.get, keys))] for each in cells],
            )
        )
    if rng.random() < 0.3:
        rng.shuffle(body)
    if rng.random() < 0.3:
        body.append((["Total"] + [""] * (len(down) - 1), list(map(sum, zip(*(each for _, each in body), strict=True)))))
    rows += [names + shown(figures) + [unit] * (where == "column") for names, figures in body]
    title = [[f"Table 2. {figure} in {unit}"]] if where == "title" else [["Table 2"], []] * rng.randint(0, 1)
    note = [[], [f"Note: figures are in {unit}."]] if where == "note" else [["Source: field notes"]] * rng.randint(0, 1)
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",\t")).writerows(title + rows + note)
    return text.getvalue()


def outcome(wh, seed):
    rng = random.Random(seed)
    table, keys, figures = _study(rng)
    truth = {key: rng.randint(1, 900) * rng.choice([1, 10]) for key in product(*keys.values())}
    path = wh.write(text := _written(rng, keys, rng.choice(figures), truth), "data.csv")
    found, result = Counter(), "at once"
    try:
        try:
            wh.load(path)
        except LoadRefused as refusal:
            result, options = "after one round", refusal.offers[0].options if refusal.offers else {}
            wh.load(path, **options)
    except LoadRefused:
        return "refused"
    for *key, fish in wh.rows(f"SELECT {', '.join(keys)}, fish FROM {table}"):
        found[tuple(key)] += fish
    wh.empty()
    if result == "at once":
        assert found == pytest.approx(truth), text
    return result if found == pytest.approx(truth) else "asked, with another reading first"


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_a_load_is_exact_or_refused(wh, seed):
    assert outcome(wh, seed)


@pytest.mark.slow
def test_most_shapes_load_with_no_flags_and_nearly_all_within_one_round(wh):
    tally = Counter(outcome(wh, seed) for seed in range(100))
    print(tally)
    assert tally["at once"] >= 60 and tally["at once"] + tally["after one round"] >= 90
