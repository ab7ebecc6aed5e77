"""An agency's priors and rules under one name, and a user's own."""

import json

import pytest
from helpers import run
from simulated_broods import put_stock

import salmon_wh
from salmon_wh import SalmonError

OWN = 'description = "Our way"\nbias-correct = true\nrule = "multiples"\nmultiples = [0.7, 1.4]\n'
OWN += '[prior]\ns_max = "uniform(0.1x, 2x)"\n'


def test_a_preset_is_its_options_and_says_so(wh):
    most = put_stock(wh, count=40).spawners.max()
    adfg = {"model": "ricker-ar1", "prior": {"phi": "normal(0,0.447)", "sigma": "uniform(0,2)"}, "chance": 0.9}
    dfo = {"s_max": f"lognormal({0.75 * 2**0.5 * most}, 0.8326)", "ln_alpha": "normal(1,2)"}
    for name, options in (("adfg", adfg), ("dfo", {"model": "ricker-ar1", "prior": dfo, "rule": "benchmarks"})):
        named, spelled = wh.goal("A", preset=name.upper()), wh.goal("A", **options)
        assert (named.lower, named.upper) == pytest.approx((spelled.lower, spelled.upper), rel=1e-3)
        assert f"preset {name}" in named.heading() and named.rule == spelled.rule
    assert "would use the model state-space" in str(named)
    assert "decline of 90%" in wh.goal("A", preset="adfg", rule="risk").rule
    assert "decline of 50%" in wh.goal("A", rule="risk").rule


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"model": "ricker"}, "sigma uniform(0, 2)."),
        ({"model": "beverton-holt", "chance": 0.3}, "gave way to other options: model, chance."),
        ({"rule": "bootstrap"}, "gave way to other options: model, prior, rule."),
        ({"prior": {"phi": "uniform(0, 0.5)"}}, "sigma uniform(0, 2); phi uniform(0, 0.5)"),
        ({"rule": "percentile"}, "Preset adfg: Alaska"),
    ],
)
def test_the_users_options_come_first_and_a_stored_result_repeats(wh, options, said):
    put_stock(wh, count=40)
    goal = wh.goal("A", preset="adfg", **options)
    again = wh.goal("A", **json.loads(wh.one("SELECT options FROM result")))
    assert said in str(goal) and (again.lower, again.upper, again.description) == (
        goal.lower,
        goal.upper,
        goal.description,
    )
    assert wh.results().column("is_latest") == [False, True]


def test_a_users_own_is_found_beside_the_warehouse_and_is_kept_with_its_result(wh):
    most = put_stock(wh).spawners.max()
    path = wh.write(OWN, "presets/Ours.toml")
    goal = wh.goal("A", preset="ours")
    assert goal.bias_corrected and goal.upper == 1.4 * goal.s_msy and f"{2 * most:.9g})" in str(goal)
    assert wh.goal("A", preset=str(path)).lower == goal.lower
    path.unlink()
    wh.put("stock,brood year,spawners,recruits\nA,2020,900,2000")
    assert not wh.rerun().failures and "preset Ours" in wh.results().column("description")[-1]


def test_a_study_finds_its_own(tmp_path, wh):
    put_stock(wh)
    for name, text in (("presets/ours.toml", OWN), ("study.toml", '[[goal]]\npreset = "ours"\ncalibrate = true')):
        (path := tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (tmp_path / "study" / "data").mkdir()
    wh.sql("SELECT stock, brood_year, spawners, recruits FROM brood_table").to_frame().to_csv(
        tmp_path / "study" / "data" / "broods.csv", index=False
    )
    (goal,) = salmon_wh.build(tmp_path / "study", tmp_path / "out").goals
    assert "preset ours" in goal.description and goal.track_record


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("chanse = 0.9", "'chanse', which is not an option.*chance"),
        ("model = rickr", "not valid TOML"),
        ('model = "rickr"', "preset bad cannot be used.*'rickr'"),
        ('level = "high"', "preset bad cannot have level = 'high'"),
        ('prior = "s_max=uniform(0.1x,3x)"', r"under a line \[prior\]"),
        ('rule = "profile"\nchance = "high"', "cannot have chance.*valid number"),
        ('[prior]\nalpha = "normal(1,2)"', "'alpha' takes no prior"),
    ],
)
def test_a_faulty_one_is_refused_by_name(wh, text, said):
    put_stock(wh)
    wh.write(text, "presets/bad.toml")
    with pytest.raises(SalmonError, match=said):
        wh.goal("A", preset="bad")


def test_an_unknown_name_is_refused(db):
    assert "'adfg'" in run("goal", "A", "--preset", "adf&g", "--db", db, ok=False).stderr
