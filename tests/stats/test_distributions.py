"""The functions that stand in for SciPy's, against SciPy; and that the quick fits do without it."""

import subprocess
import sys
from itertools import product

import numpy as np
from pytest import approx
from scipy import special

from salmon_wh.stats import curves, distributions

DFS = [1, 2, 3, 4, 7.5, 12, 33, 100, 998, 5000]
PROBABILITIES = [1e-5, 0.0005, 0.025, 0.05, 0.25, 0.499, 0.5, 0.75, 0.95, 0.9995]


def closely(expected):
    return approx(expected, rel=1e-10, abs=1e-300, nan_ok=True)


def test_the_t_distribution():
    for df, t in product(DFS, [-np.inf, -1e6, -30, -6, -2, -1.7, -1, -1e-7, 0, 0.3, 1.8, 9, 1e200, np.nan]):
        expected = 0.5 + np.arctan(t) / np.pi if df == 1 and abs(t) < 1 else special.stdtr(df, t)
        assert distributions.t_cdf(t, df) == closely(expected), (t, df)
    for df, p in product(DFS, PROBABILITIES):
        assert distributions.t_cdf(distributions.t_quantile(p, df), df) == closely(p), (p, df)
    assert np.isnan([distributions.t_cdf(1, 0), distributions.t_quantile(0.9, 0)]).all()
    assert distributions.t_quantile(1, 5) == np.inf


def test_the_f_distribution():
    for df, error_df, f in product(DFS, DFS, [0, 1e-4, 0.5, 1, 1.02, 3, 40]):
        assert distributions.f_tail(f, df, error_df) == closely(special.fdtrc(df, error_df, f)), (f, df, error_df)


def test_the_chi_square_distribution():
    for df, p in product(DFS[2:], PROBABILITIES):
        assert distributions.chi_square_quantile(p, df) == closely(2 * special.gammaincinv(df / 2, p)), (p, df)


def test_the_ricker_reference_points_are_those_of_lamberts_function():
    ln_alpha = np.geomspace(1e-3, 300, 2000)
    points = curves.reference_points(ln_alpha, 1.0)
    u_msy = 1 - special.wrightomega(1 - ln_alpha)
    assert points["u_msy"] == approx(u_msy, rel=1e-12, abs=0)
    assert points["s_gen"] == approx(-special.lambertw(-u_msy * np.exp(-ln_alpha)).real, rel=1e-12, abs=0)


def test_the_modules_that_every_fit_and_goal_imports_do_not_import_scipy():
    modules = "bootstrap influence input_errors look_alikes policies residuals risk"
    modules += " bayes.convergence bayes.direct bayes.hierarchical bayes.spawner_errors bayes.state_space"
    imports = ", ".join(f"salmon_wh.stats.{name}" for name in modules.split())
    subprocess.run([sys.executable, "-c", f"import sys, {imports}; assert 'scipy' not in sys.modules"], check=True)
