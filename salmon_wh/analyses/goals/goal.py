"""An escapement goal, by the rule asked for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from duckdb import DuckDBPyConnection

from salmon_wh.analyses.fits import fit as fitting
from salmon_wh.analyses.fits import fitted, review
from salmon_wh.analyses.fits.fitted import Fit, no_rows
from salmon_wh.analyses.goals import from_escapements, profiles, simulation, track_record
from salmon_wh.analyses.goals.from_escapements import Counted
from salmon_wh.analyses.goals.options import GoalOptions
from salmon_wh.analyses.goals.proposal import Goal, Proposal
from salmon_wh.errors import CannotEstimate
from salmon_wh.findings import Finding
from salmon_wh.stats.bayes.direct import Broods
from salmon_wh.stats.estimate import known
from salmon_wh.warehouse import names, results
from salmon_wh.warehouse.results import Note, finding
from salmon_wh.warehouse.rows import Rows

HIGH_RISK = 0.5
UPPER_BENCHMARK = 0.8  # Of S_MSY.


def _from_curve(con: DuckDBPyConnection, fit: Fit, options: GoalOptions) -> Proposal:
    s_msy, (low, high), level = fit["s_msy"], options.multiples, f"{100 * fit.options.level:g}%"
    if not s_msy.estimate:
        raise CannotEstimate(f"Most draws of {fit.stock} have no S_MSY, so it has no goal.")
    if options.rule == "profile":
        return profiles.range_from(con, fit, options)
    if options.rule == "proposed":
        return Proposal(options.range[0], options.range[1] if options.range[1:] else None, "as proposed")
    if options.rule == "multiples":
        return Proposal(low * s_msy.estimate, high * s_msy.estimate, f"{low:g} to {high:g} times S_MSY")
    if options.rule == "benchmarks":
        s_gen, upper = fit["s_gen"].estimate or 0, UPPER_BENCHMARK * s_msy.estimate
        if s_gen >= upper:
            raise CannotEstimate(
                f"{fit.stock} is so unproductive that S_gen ({s_gen:,.0f}) is over {UPPER_BENCHMARK:.0%} of S_MSY "
                f"({upper:,.0f}), so the benchmarks give no range."
            )
        note = Note("These are benchmarks of status, not a goal: under the lower is red, and over the upper is green.")
        return Proposal(s_gen, upper, f"S_gen to {UPPER_BENCHMARK:.0%} of S_MSY", [note])
    if options.rule == "greater" and s_msy.mean is not None and s_msy.upper is not None:
        rule = f"the greater of {low:g} and {high:g} times the mean S_MSY, and its {level} limits"
        return Proposal(max(low * s_msy.mean, s_msy.lower or 0), max(high * s_msy.mean, s_msy.upper), rule)
    source = "bootstrap" if fit.options.method == "bootstrap" else "posterior"
    if s_msy.lower is None or s_msy.upper is None:
        warnings = [note.text for note in fit.notes if "fill the tail" in note.text]
        raise CannotEstimate(" ".join([f"The {source} gives {fit.stock} no goal range.", *warnings]))
    return Proposal(s_msy.lower, s_msy.upper, f"{level} {source} limits of S_MSY")


def _doubts(fit: Fit, proposal: Proposal, performance: Rows, options: GoalOptions) -> list[Finding]:
    notes, most = [], max(fit.spawners[year] for year in fit.years)
    if proposal.lower > most:
        text = f"The whole goal lies above the most spawners fitted ({most:,.0f}), so it is an extrapolation."
        advice = "Raise escapements in steps, and review the goal as their broods return."
        notes.append(finding("extrapolation", text, proposal.lower / most, advice, is_serious=True))
    if (proposal.upper or proposal.lower) > (s_eq := fit["s_eq"].estimate or 0):
        text = (
            f"The goal reaches past S_eq ({s_eq:,.0f}), beyond which spawners are not expected to replace themselves."
        )
        notes.append(
            finding("extrapolation", text, s_eq, "Weigh a lower range.") if proposal.lower > s_eq else Note(text)
        )
    if performance and options.rule != "benchmarks":
        risk = performance.column("overfishing_chance")[performance.column("target").index(options.target)]
        notes += profiles.weakness(proposal.statistics[0][1] or 0, risk, options)
        if risk > HIGH_RISK:
            text = (
                f"The chance is {risk:.0%} that the lower bound is too low to sustain {100 * options.target:g}% of MSY."
            )
            is_doubt = options.rule in ("profile", "proposed")
            notes.append(
                finding("overfishing", text, risk, "Weigh a higher one with --range.") if is_doubt else Note(text)
            )
    return notes


def _ranges(
    con: DuckDBPyConnection,
    options: GoalOptions,
    counted: Counted | None,
    fits: Sequence[Fit | None],
    stocks: Sequence[Broods],
) -> list[track_record.Range]:
    """The rule, applied to each simulated stock."""
    found: list[track_record.Range] = [None] * len(stocks)
    usable = {place: fit for place, fit in enumerate(fits) if fit and fit["s_msy"].estimate}
    if options.rule == "profile" and usable:
        lower, upper, _, _ = profiles.ranges(con, [*usable.values()], options, 40)
        for place, low, high in zip(usable, lower, upper, strict=True):
            found[place] = (low, known(high)) if known(low) else None
        return found
    for place, each in enumerate(stocks):
        with suppress(CannotEstimate):
            if counted:
                found[place] = from_escapements.bounds(counted, options, each.years, each.spawners)
            elif place in usable:
                proposal = _from_curve(con, usable[place], options)
                found[place] = proposal.lower, proposal.upper
    return found


def compute(con: DuckDBPyConnection, stock: str, scenario: str, options: GoalOptions) -> Goal:
    fit, counted, performance, policies = None, None, no_rows(), no_rows()
    if options.fits_a_curve:
        fit = fitting.compute(con, stock, scenario, options.fit)
        stock, scenario, proposal = fit.stock, fit.scenario, _from_curve(con, fit, options)
        if not fit.has_converged:
            proposal = replace(proposal, rule=f"NOT CONVERGED: {proposal.rule}")
        notes = [*fit.notes]
        if fit.draws:
            performance = profiles.performance(con, fit, proposal, options.target)
            if not proposal.statistics:
                proposal = replace(
                    proposal, statistics=[("best_chance", profiles.best_chance(con, fit, options), None)]
                )
        notes += _doubts(fit, proposal, performance, options)
        if options.simulate:
            policies, more, start = simulation.run(con, fit, proposal, options)
            notes += more
            fit = replace(fit, series=Rows(start.columns, sorted({*fit.series, *start}, key=lambda row: row[:3])))
        description, fraction, series = fit.description, fit.index_fraction, fit.series
        spawners = [fish for year, fish in fit.spawners.items() if year >= fit.years[0]]
    else:
        stock, scenario = names.find(con, "stock", stock), names.find(con, "scenario", scenario)
        counted = from_escapements.read(con, stock, scenario, options)
        if options.rule == "percentile":
            proposal, how = from_escapements.percentiles(counted, options), "Percentile approach"
        else:
            proposal, how = from_escapements.lower_bound(counted, options), "Risk analysis"
        description = f"{how}, {len(counted.years)} {options.fit.of_line}escapements of "
        description += f"{counted.years[0]}-{counted.years[-1]}{options.fit.of_preset}"
        fraction, in_index = fitting.index_fraction(con, stock, scenario)
        notes, series, spawners = counted.notes + in_index, counted.series.used, counted.spawners.tolist()
        notes += from_escapements.outlier(counted, options) + fitting.preset_notes(options.fit)
    record: dict[str, float] = {}
    if options.calibrate:
        rule = partial(_ranges, con, options, counted)
        is_of_status = options.rule == "benchmarks"  # They are meant to lie under S_MSY.
        record, more = track_record.run(con, stock, scenario, fit.options if fit else options.fit, fit, rule)
        notes += [Note(each.statement) for each in more] if is_of_status else more
    statistics = [*(fit.diagnostics if fit else ()), *proposal.statistics, *((*each, None) for each in record.items())]
    sql = "SELECT goal_status(unnest(?::DOUBLE[]), ?::DOUBLE, ?::DOUBLE)"
    statuses = con.execute(sql, [spawners, proposal.lower, proposal.upper]).fetchall()
    return Goal(
        stock=stock,
        scenario=scenario,
        description=description,
        options=replace(options, fit=fit.options) if fit else options,
        rule=proposal.rule,
        lower=proposal.lower,
        upper=proposal.upper,
        years_below=statuses.count(("below",)),
        years_within=statuses.count(("within",)),
        years_above=statuses.count(("above",)),
        notes=review.in_order(notes + proposal.notes),
        index_fraction=fraction,
        fit=fit,
        series=series,
        diagnostics=Rows(["statistic", "value", "p_value"], statistics),
        performance=performance,
        risks=proposal.risks,
        policies=policies,
        track_record=record,
    )


def store(con: DuckDBPyConnection, goal: Goal) -> Goal:
    own = {
        "result_goal": [(goal.rule, goal.s_msy, goal.lower, goal.upper, goal.index_fraction)],
        "result_risk": goal.risks.rows,
        "result_policy": goal.policies.rows,
        "result_diagnostic": [(place, *row) for place, row in enumerate(goal.diagnostics, start=1)],
    }
    if goal.fit:
        fit = fitted.store(con, goal.fit, "goal", goal.options.to_dict(), own, goal.notes)
        return replace(goal, fit=fit, result_id=fit.result_id)
    own["result_selection"] = [(False, goal.options.fit.selected_years, goal.options.fit.exclude)]
    own["result_series"] = goal.series.rows
    result_id = results.store(
        con,
        analysis="goal",
        stock=goal.stock,
        scenario=goal.scenario,
        description=goal.description,
        options=goal.options.to_dict(),
        seed=None,
        inputs=goal.series.rows,
        notes=goal.notes,
        tables=own,
    )
    return replace(goal, result_id=result_id)
