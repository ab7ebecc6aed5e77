"""An agency's priors and rules under one name, and a user's own."""

import json

import pytest
from helpers import call
from simulated_broods import put_stock

import salmon_wh
from salmon_wh import SalmonError

OWN = 'description = "Our way"\nbias-correct = true\nrule = "multiples"\nmultiples = [0.7, 1.4]\n'
OWN += '[prior]\ns_max = "uniform(0.1x, 2x)"\n'


@pytest.fixture(scope="module")
def stock(module_wh):
    put_stock(module_wh, count=40)
    return module_wh


def values(result, code):
    (note,) = [note for note in result.notes if note.code == code]
    return note.values


def test_a_preset_is_its_options_and_says_so(stock):
    most = stock.one("SELECT max(spawners) FROM spawner_recruit WHERE left_out IS NULL")
    adfg = {"model": "ricker-ar1", "prior": {"phi": "normal(0,0.447)", "sigma": "uniform(0,2)"}, "chance": 0.9}
    dfo = {"s_max": f"lognormal({0.75 * 2**0.5 * most}, 0.8326)", "ln_alpha": "normal(1,2)"}
    for name, options in (("adfg", adfg), ("dfo", {"model": "ricker-ar1", "prior": dfo, "rule": "benchmarks"})):
        named, spelled = stock.goal("A", preset=name.upper()), stock.goal("A", **options)
        assert (named.lower, named.upper) == pytest.approx((spelled.lower, spelled.upper), rel=1e-3)
        assert f"preset {name}" in named.heading() and named.rule == spelled.rule
    assert values(named, "preset-model-passed-over")["model"] == "state-space"
    assert "decline of 90%" in stock.goal("A", preset="adfg", rule="risk").rule
    assert "decline of 50%" in stock.goal("A", rule="risk").rule


@pytest.mark.parametrize(
    ("options", "priors", "unused"),
    [
        ({"model": "ricker"}, "sigma uniform(0, 2)", ["model"]),
        ({"model": "beverton-holt", "chance": 0.3}, None, ["model", "chance"]),
        ({"rule": "bootstrap"}, None, ["model", "prior", "rule"]),
        ({"prior": {"phi": "uniform(0, 0.5)"}}, "sigma uniform(0, 2); phi uniform(0, 0.5)", []),
        ({"rule": "percentile"}, None, []),
    ],
)
def test_the_users_options_come_first_and_a_stored_result_repeats(stock, options, priors, unused):
    goal = stock.goal("A", preset="adfg", **options)
    again = stock.goal("A", **json.loads(stock.one(f"SELECT options FROM result WHERE result_id = {goal.result_id}")))
    assert values(goal, "preset-used")["unused"] == unused
    assert not priors or values(goal, "priors-used")["priors"].endswith(priors)
    assert (again.lower, again.upper, again.description) == (goal.lower, goal.upper, goal.description)
    assert stock.results()["is_latest"][-2:] == [False, True]


def test_a_users_own_is_found_beside_the_warehouse_and_is_kept_with_its_result(wh):
    most = put_stock(wh).spawners.max()
    path = wh.write(OWN, "presets/Ours.toml")
    goal = wh.goal("A", preset="ours")
    assert goal.bias_corrected and goal.upper == 1.4 * goal.s_msy and f"{2 * most:.9g})" in str(goal)
    assert wh.goal("A", preset=str(path)).lower == goal.lower
    path.unlink()
    wh.put("stock,brood year,spawners,recruits\nA,2020,900,2000")
    assert not wh.rerun().failures and "preset Ours" in wh.results().column("description")[-1]


def test_a_study_finds_its_own(tmp_path, stock):
    for name, text in (("presets/ours.toml", OWN), ("study.toml", '[[goal]]\npreset = "ours"\ncalibrate = true')):
        (path := tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "study" / "data").mkdir()
    stock.sql("SELECT stock, brood_year, spawners, recruits FROM brood_table").to_frame().to_csv(
        tmp_path / "study" / "data" / "broods.csv", index=False
    )
    (goal,) = salmon_wh.build(tmp_path / "study", tmp_path / "out").goals
    assert "preset ours" in goal.description and goal.track_record


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("chanse = 0.9", ["unusable-preset", "unknown-option", "did-you-mean"]),
        ("model = rickr", ["not-toml"]),
        ('model = "rickr"', ["unusable-preset", "not-a-choice"]),
        ('level = "high"', ["unusable-preset", "bad-option"]),
        ('prior = "s_max=uniform(0.1x,3x)"', ["unusable-preset", "bad-option"]),
        ('rule = "profile"\nchance = "high"', ["unusable-preset", "bad-option"]),
        ('[prior]\nalpha = "normal(1,2)"', ["prior-of-no-parameter"]),
    ],
)
def test_a_faulty_one_is_refused_by_name(stock, text, codes):
    stock.write(text, "presets/bad.toml")
    with pytest.raises(SalmonError) as refusal:
        stock.goal("A", preset="bad")
    assert refusal.value.codes[: len(codes)] == codes and str(refusal.value)


def test_an_unknown_name_is_refused(db):
    assert "'adfg'" in call("goal", "A", "--preset", "adf&g", "--db", db, ok=False).stderr
