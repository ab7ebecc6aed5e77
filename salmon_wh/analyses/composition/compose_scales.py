"""Stock composition from scales or other measured characters: fit the models of each age, and estimate each sample."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import partial

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import (
    Composition,
    Share,
    Subject,
    given_samples,
    measured_fish,
    mixed_samples,
    scale_models,
)
from salmon_wh.analyses.composition.measured_fish import Fish
from salmon_wh.analyses.composition.mixed_samples import Classified, Sample
from salmon_wh.analyses.composition.scale_models import ALL_STOCKS, FEWER_STOCKS, RIVERS_APART, Model
from salmon_wh.analyses.options import ScaleOptions
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding
from salmon_wh.phrases import shorten
from salmon_wh.warehouse import names
from salmon_wh.warehouse.results import Note
from salmon_wh.warehouse.rows import Rows, query, scalar

ANALYSIS = "compose scales"
NO_DATA = (
    "There are no measured fish or classified counts. Load them in the format circulus, character, or "
    "classified-count with classification-matrix."
)
_NO_STOCK = ("unknown", "unk", "mixed", "mixture", "mix")


@dataclass
class _Age:
    """The measured fish of one age, and the models that are made for them as they are needed."""

    age: str | None
    standards: Fish
    mixed: Fish
    options: ScaleOptions
    models: list[Model] = field(default_factory=list)
    offered: list[str] = field(default_factory=list)  # Empty if the models are stored ones.
    notes: list[Finding] = field(default_factory=list)

    def fit(self, asked: list[str]) -> None:
        labels = self.standards.labels
        if len(stocks := sorted(set(labels["stock"]))) < 2:
            raise CannotEstimate(
                "Standards of two stocks are needed, and there are "
                f"{f'only those of {stocks[0]}' if stocks else 'none'}. "
                "Load fish of known stock; to use other years' or ages', set the assumption scale_standards."
            )
        if unnamed := [stock for stock in stocks if stock.lower() in _NO_STOCK]:
            raise CannotEstimate(
                f"Fish of the stock '{unnamed[0]}' would be a standard. If they are to be classified, "
                "undo their load, and load them "
                f'with --missing "{unnamed[0]}".'
            )
        self._offer(asked)
        self.notes += measured_fish.outliers(self.standards, self.offered)
        self.models.append(scale_models.fit(self.standards, self.age, ALL_STOCKS, stocks, self.offered, self.options))
        summary = f"The model of {', '.join(stocks)} classifies {self.models[0].accuracy:.1%} rightly."
        self.notes.insert(0, Note(summary))
        if left := len(self.standards) - len(self.standards.complete(self.models[0].characters)):
            self.notes.append(Note(f"Fish of the standards that lack a chosen character, and are left out: {left:,}."))
        if unweighted := sorted(set(labels["stock"][labels["lacks_abundance"].astype(bool)])):
            problem = f"The rivers of {', '.join(unweighted)} are not weighted, as one has no abundance."
            self.notes.append(Note(f"{problem} Load their escapements, or set pool_weight.", True))
        if len(rivers := sorted(set(labels["river"]))) > len(stocks):
            try:
                self.models.append(
                    scale_models.fit(self.standards, self.age, RIVERS_APART, rivers, self.offered, self.options)
                )
            except CannotEstimate as error:
                self.notes.append(Note(f"There is no model of the rivers apart. {error}"))

    def _offer(self, asked: list[str]) -> None:
        if asked and not self.options.select:
            self.offered = asked
            return
        both = measured_fish.joined(self.standards, self.mixed)
        self.offered, passed_over = measured_fish.on_offer(
            both.values[asked] if asked else both.values, both.labels["stock"]
        )
        if not self.offered:
            raise CannotEstimate(
                "No character is measured on nearly all the fish of every standard and of the mixed samples. "
                "Check that the files name them alike, or choose with --characters and --no-select."
            )
        if passed_over:
            listed = shorten(", ".join(sorted(passed_over)), 300)
            self.notes.append(Note(f"Characters that too many fish lack were not offered: {listed}."))

    def _model_of(self, stocks: list[str]) -> Model | None:
        if found := next((each for each in self.models if each.stocks == stocks and each.role != RIVERS_APART), None):
            return found
        try:
            model = (
                scale_models.fit(self.standards, self.age, FEWER_STOCKS, stocks, self.offered, self.options)
                if self.offered
                else None
            )
        except CannotEstimate:
            return None
        if not model or not model.is_invertible:
            return None
        self.models.append(model)
        return model

    def _classify(self, fish: Fish, stocks: list[str]) -> Classified | None:
        model = self._model_of(stocks)
        if not model or not model.functions or not (own := fish.complete(model.characters)):
            return None
        values = own.values[model.characters].to_numpy(float)
        counts = np.bincount(model.functions.scores(values).argmax(axis=1), minlength=len(stocks))
        return Classified(model, counts.astype(float), values)

    def samples(self) -> Iterator[Sample]:
        model, labels = self.models[0], self.mixed.labels
        if left := len(self.mixed) - len(self.mixed.complete(model.characters)):
            problem = f"Fish of the mixed samples that lack a chosen character, and are left out: {left:,}."
            self.notes.append(Note(problem, left > (1 - measured_fish.COMPLETE_SHARE) * len(self.mixed)))
        periods = labels["period"].str.lower()
        for fishery, period in sorted(set(zip(labels["fishery"], periods, strict=True))):
            fish = self.mixed.where((labels["fishery"] == fishery) & (periods == period))
            if first := self._classify(fish, model.stocks):
                self.notes += _unlike_the_standards(first, fishery, period)
                yield Sample(
                    fishery, min(fish.labels["period"]) or None, self.age, first, partial(self._classify, fish)
                )


def _unlike_the_standards(found: Classified, fishery: str, period: str) -> Iterator[Finding]:
    """Fish in other units, or of a stock with no standard, would still be given to some stock."""
    if (
        found.model.standards
        and found.values is not None
        and (share := found.model.standards.outlying(found.values)) > 0.1
    ):
        yield Note(
            f"{share:.0%} of the fish of {fishery}{f', period {period}' if period else ''} are unlike every standard. "
            "Check the units of measurement, and whether a stock has no standard.",
            True,
        )


def _ages(
    con: DuckDBPyConnection, subject: Subject, options: ScaleOptions, given: list[Sample]
) -> Iterator[tuple[_Age, list[str]]]:
    """Samples whose classified counts were given are not classified again."""
    if not (fish := measured_fish.in_use(con, subject)):
        return
    asked, labels = measured_fish.named(con, options.characters, fish), fish.labels
    is_standard = labels["stock"] != ""
    kept = (
        labels["stock"].isin([names.find(con, "stock", stock) for stock in options.stock])
        if options.stock
        else is_standard
    )
    taken = {(each.fishery, (each.period or "").lower(), each.age or "") for each in given}
    is_new = [
        key not in taken for key in zip(labels["fishery"], labels["period"].str.lower(), labels["age"], strict=True)
    ]
    for age in sorted(set(labels["age"])):
        own = labels["age"] == age
        yield (
            _Age(age or None, fish.where(own & kept), fish.where(own & ~is_standard & np.array(is_new)), options),
            asked,
        )


def _lacking_standards(con: DuckDBPyConnection, subject: Subject, model: Model) -> Iterator[Finding]:
    sql = """SELECT DISTINCT stock FROM by_scenario.scale_fish
        WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND NOT list_contains(?, stock) ORDER BY stock"""
    if lacking := query(con, sql, [*subject[:2], model.stocks]).column("stock"):
        yield Note(
            f"The model lacks {', '.join(lacking)}, whose standards are of other years or ages. Any such fish in the "
            "catch are given to other stocks. To use those standards, set the assumption scale_standards.",
            True,
        )


def _use_stored(own: _Age, stored: list[Model]) -> None:
    own.models = [model for model in stored if model.age == own.age]
    if not own.models:
        raise CannotEstimate(f"Result {own.options.from_result} has no model for it.")


def _one(con: DuckDBPyConnection, subject: Subject, options: ScaleOptions) -> Composition:
    models, given = given_samples.read(con, subject, options.model)
    stored = scale_models.stored(con, options.from_result) if options.from_result else []
    shares: list[Share] = []
    notes: list[Finding] = []
    failures = []

    def add(age: str | None, found: list[Finding]) -> None:
        notes.extend(Note(f"Age {age}: {each.text}" if age else each.text, each.is_warning) for each in found)

    for age in sorted({each.age for each in given}, key=str):
        samples = [each for each in given if each.age == age]
        found, remarks = mixed_samples.estimate(subject, samples, options)
        shares += found
        add(
            age,
            [
                *(
                    note
                    for model in dict.fromkeys(each.first.model for each in samples)
                    for note in scale_models.cautions(model)
                ),
                *remarks,
            ],
        )
    for own, asked in _ages(con, subject, options, given):
        if stored and not own.mixed:
            continue
        try:
            _use_stored(own, stored) if stored else own.fit(asked)
            samples = list(own.samples())
            found, remarks = mixed_samples.estimate(subject, samples, options) if samples else ([], [])
        except CannotEstimate as error:
            failures.append(f"{f'Age {own.age}' if own.age else 'Fish of no stated age'}: {error}")
            continue
        shares += found
        models += own.models
        if samples and not options.stock:
            own.notes += _lacking_standards(con, subject, own.models[0])
        add(own.age, [*own.notes, *scale_models.cautions(own.models[0]), *remarks])
    if not shares and not any(model.functions for model in models):
        raise CannotEstimate(" ".join([f"{subject}: no model can be made or applied.", *failures]))
    notes += [Note(f"Not estimated. {each}", True) for each in failures]
    limits = f"{100 * options.level:g}% {'simultaneous' if options.simultaneous else 'single'} limits"
    corrected, likely = (
        f"classification corrected for its errors, with {limits}",
        f"maximum likelihood, with {100 * options.level:g}% limits from {options.draws:,} "
        f"bootstrap draws (seed {options.seed})",
    )
    used, beside = (likely, corrected) if options.method == "likelihood" else (corrected, likely)
    matrices = {
        f"Classification by model {number}": scale_models.matrix_rows(each)
        for number, each in enumerate(models, 1)
        if each.role == ALL_STOCKS
    }
    return Composition(
        analysis=ANALYSIS,
        subject=subject,
        description=f"{used}; beside it, {beside}" if shares else "discriminant functions, with no mixed samples",
        options=asdict(options),
        shares=sorted(
            shares,
            key=lambda each: (
                each.fishery,
                each.age or "",
                len(each.period or ""),
                each.period or "",
                each.method,
                each.stock,
            ),
        ),
        diagnostics=Rows(["statistic", "value", "p_value"], []),
        notes=notes,
        tables={"Models": scale_models.side_by_side(models), **matrices},
        stored=scale_models.tables(models),
    )


def compute(con: DuckDBPyConnection, subjects: list[Subject], options: ScaleOptions) -> list[Composition]:
    if options.from_result:
        species = scalar(con, "SELECT species FROM result_composition WHERE result_id = ?", [options.from_result])
        subjects = [
            each
            for each in subjects
            if species in (None, each.species) and each.rows(con, "scale_fish", "1", "WHERE stock IS NULL LIMIT 1")
        ]
        if not subjects:
            raise SalmonError(f"There are no mixed samples of the species of result {options.from_result} to classify.")
    found, refusals = [], []
    for subject in subjects:
        try:
            found.append(_one(con, subject, options))
        except CannotEstimate as error:
            refusals.append(str(error))
    if not found:
        raise CannotEstimate("\n".join(refusals))
    found[-1].notes.extend(Note(f"Not estimated. {each}", True) for each in refusals)
    return found
