"""ADF&G's published fit of Igushik sockeye (EGprocess), and DFO's of Fraser pink salmon (FR-PK-ResDoc)."""

import pytest
from pytest import approx


def test_igushik(wh, method_data):
    wh.load(method_data / "igushik.csv", set={"stock": "Igushik"})
    plain = wh.goal("Igushik", years="1963-2017", model="ricker-ar1", chance=0.9)
    theirs = wh.goal("Igushik", years="1963-2017", preset="adfg")
    for goal in (plain, theirs):
        assert (goal.fit["s_msy_hilborn"].estimate, goal.lower, goal.upper) == approx([381_647, 341e3, 416e3], rel=0.03)
        assert [goal.fit[name].estimate for name in ("ln_alpha", "beta")] == approx([1.418, 1.47e-6], rel=0.015)
    # It is ADF&G's prior that makes its phi lower than ours.
    assert theirs.fit["phi"].estimate == approx(0.543, abs=0.01) and plain.fit["phi"].estimate > 0.58


@pytest.mark.slow
def test_fraser_pink(wh, method_data):
    wh.load(method_data / "fraser_pink.csv", set={"stock": "Fraser", "species": "pink"})
    goal = wh.goal("Fraser", preset="dfo")
    assert goal.fit.has_converged and goal.fit.options.model == "state-space"
    assert (goal.lower, goal.fit["u_msy"].estimate, goal.upper) == approx([1.81e6, 0.55, 4.70e6], rel=0.06)
