"""An escapement goal range from a spawner-recruit fit."""

from dataclasses import dataclass, replace

from duckdb import DuckDBPyConnection

from salmon_wh.analyses import fit as fitting
from salmon_wh.analyses.fit import Fit
from salmon_wh.analyses.options import FitOptions
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.warehouse.rows import Rows, Tabular

RULES = ("multiples", "bootstrap", "greater")


@dataclass(frozen=True)
class Goal(Tabular):
    """A goal range in spawners, and how the years since the first fitted brood stand to it."""

    fit: Fit
    rule: str
    s_msy: float
    lower: float
    upper: float
    years_below: int
    years_within: int
    years_above: int

    @property
    def index_range(self) -> tuple[float, float] | None:
        """The range in index fish, for a stock that has an index."""
        fraction = self.fit.index_fraction
        return (self.lower * fraction, self.upper * fraction) if fraction else None

    def to_rows(self) -> Rows:
        own = {name: getattr(self, name) for name in ("s_msy", "lower", "upper")}
        own |= dict(zip(("lower_index", "upper_index"), self.index_range or (), strict=False))
        own |= {name: getattr(self, name) for name in ("rule", "years_below", "years_within", "years_above")}
        return Rows(["stock", *own, "bias_corrected"], [(self.fit.stock, *own.values(), self.fit.options.bias_correct)])

    def __str__(self) -> str:
        return "\n".join([self.fit.heading(), str(self.to_rows()), *map(str, self.fit.notes)])


def compute(
    con: DuckDBPyConnection, stock: str, scenario: str, options: FitOptions, rule: str, multiples: tuple[float, float]
) -> Goal:
    if not 0 < multiples[0] < multiples[1] < float("inf"):
        raise SalmonError("--multiples takes a lower and a higher multiple of S_MSY, such as 0.8,1.6.")
    if rule != "multiples" and not options.is_random:
        raise SalmonError(f"--rule {rule} needs --method bootstrap.")
    fit = fitting.compute(con, stock, scenario, options)
    s_msy, _, lower, upper, mean, *_ = fit["s_msy"]
    assert s_msy is not None
    wording = f"{100 * options.level:g}% bootstrap limits of S_MSY"
    if rule == "multiples":
        lower, upper = multiples[0] * s_msy, multiples[1] * s_msy
        wording = f"{multiples[0]:g} to {multiples[1]:g} times S_MSY"
    elif rule == "greater" and mean is not None and upper is not None:
        lower, upper = max(multiples[0] * mean, lower or 0), max(multiples[1] * mean, upper)
        wording = (
            f"the greater of {multiples[0]:g} and {multiples[1]:g} times the mean S_MSY, "
            f"and its {100 * options.level:g}% limits"
        )
    if lower is None or upper is None:
        warnings = [note.text for note in fit.notes if "fill the tail" in note.text]
        raise CannotEstimate(" ".join([f"The bootstrap gives {fit.stock} no goal range.", *warnings]))
    first = min(year for year, _, _, left_out, *_ in fit.broods if left_out is None)
    spawners = [row[1] for row in fit.broods if row[0] >= first]
    statuses = con.execute("SELECT goal_status(unnest(?::DOUBLE[]), ?, ?)", [spawners, lower, upper]).fetchall()
    return Goal(fit, wording, s_msy, lower, upper, *(statuses.count((each,)) for each in ("below", "within", "above")))


def store(con: DuckDBPyConnection, goal: Goal, rule: str, multiples: tuple[float, float]) -> Goal:
    options = {"rule": rule} | ({"multiples": list(multiples)} if rule != "bootstrap" else {})
    own = {"result_goal": [(goal.rule, goal.s_msy, goal.lower, goal.upper, goal.fit.index_fraction)]}
    return replace(goal, fit=fitting.store(con, goal.fit, "goal", options, own))


def on_record(con: DuckDBPyConnection, stock: str, year: int) -> tuple[str, float, float | None] | None:
    """The kind and bounds of the loaded goal that covers a year: of several, the one that starts last."""
    sql = """SELECT kind, lower, upper FROM goal
        WHERE stock = $1 AND coalesce(first_year <= $2, true) AND coalesce(last_year >= $2, true)
        ORDER BY first_year DESC NULLS LAST, load_id DESC, line DESC LIMIT 1"""
    return con.execute(sql, [stock, year]).fetchone()
