"""What only genotypes give: the tests of a baseline, the fish that fit none of it, and season totals draw by draw."""

from collections.abc import Iterator

from salmon_wh.findings import finding
from salmon_wh.output import prose
from salmon_wh.output.content import BLUE, Band, Chart, Item, Part, Section, Series, Table, Text
from salmon_wh.output.grouping import by_study
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.quoting import literal

ORDER = 3.5
TITLE = "Genetics"
_MOST_DRAWN = 14
_HEADINGS = {
    "stock": ("Group", "general"),
    "fish": ("Fish", "fish"),
    "self_assigned": ("Self-assigned (%)", "percent"),
    "mistaken_for": ("Most taken for", "general"),
    "true_share": ("True share (%)", "percent"),
    "bias": ("Bias (points)", "percent"),
    "rmse": ("RMSE (points)", "percent"),
    "coverage": ("Limits held (%)", "percent"),
    "when_absent": ("When absent (%)", "percent"),
    "chance": ("Chance (%)", "percent"),
    "loci": ("Loci", "plain"),
    "z": ("z-score", "ratio"),
    "median": ("Median (fish)", "fish"),
    "lower": ("Lower 90% limit (fish)", "fish"),
    "upper": ("Upper 90% limit (fish)", "fish"),
}


def _baselines(scope: Scope) -> Iterator[Item]:
    """The latest test of each species' baseline."""
    from salmon_wh.analyses.genetics.genotyped import DISTINCT

    for result_id, species, description in scope.rows(
        f"""SELECT result_id, options::JSON ->> 'species' AS species, description
        FROM result WHERE analysis = 'compose baseline' AND scenario = {literal(scope.scenario)}
        QUALIFY result_id = max(result_id) OVER (PARTITION BY species) ORDER BY species"""
    ):
        name = f"{species} baseline" if species else "baseline"
        groups = scope.rows(
            f"""SELECT stock, fish, self_assigned, mistaken_for, true_share, bias, rmse, coverage, when_absent
            FROM result_baseline_group WHERE result_id = {result_id} ORDER BY self_assigned, stock"""
        )
        yield Text(f"The {name} was tested by {description} (result {result_id}).")
        if result_id in scope.stale:
            yield prose.warning(finding("report-of-stale-result", result=result_id))
        yield from prose.noted(scope.notes[result_id])
        stocks, shares = (groups.column(each)[:_MOST_DRAWN] for each in ("stock", "self_assigned"))
        yield Chart(
            None,
            f"The {'least distinct ' * (len(groups) > _MOST_DRAWN)}groups of the {name}",
            "A group whose bar falls short of the band loses fish to another, which can bias the shares of both.",
            "",
            "Fish assigned to their own group",
            [Series("Self-assigned", "bars", range(len(stocks)), shares, BLUE)],
            y_shown="percent",
            categories=stocks,
            band=Band("Well separated", DISTINCT, 1),
        )
        caption = (
            "The true share, and what follows it, are from mixtures of known make-up. A bias below zero is an "
            "underestimate."
        )
        yield Table.of(f"Test of the {name}", caption, groups, _HEADINGS)


def section(scope: Scope) -> Section:
    if not scope.has("result_mixture", "result_baseline_group"):
        return Section(TITLE, by_stock=False)
    totals = scope.rows(
        f"""SELECT species, year, fishery, stock, fish, se, median, lower, upper
        FROM {scope.whole_view("genetic_catch")} WHERE upper >= 0.5 ORDER BY year, species, fishery, fish DESC, stock"""
    )
    strangers = scope.rows(
        f"""SELECT species, year, fishery, period, specimen, loci, stock, collection, z
        FROM {scope.whole_view("composition_in_force")} JOIN result_fish_origin USING (result_id)
        WHERE is_stranger ORDER BY year, species, z, specimen"""
    )
    return Section(
        TITLE,
        [
            *_baselines(scope),
            Table.of(
                "Catch by genetics",
                "Strata are summed draw by draw. A group whose upper limit is no fish is left out.",
                totals,
                _HEADINGS,
                **by_study(totals) | {"part": Part.tables},
            ),
            Table.of(
                "Fish that fit no collection",
                "Each is counted in the nearest group, though it may be from outside the baseline.",
                strangers,
                _HEADINGS,
                part=Part.tables,
            ),
        ],
        by_stock=False,
    )
