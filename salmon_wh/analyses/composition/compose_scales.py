"""Stock composition from scales or other measured characters (Merritt, Wilcock and Brannian 1987).

For each age, linear discriminant functions are fitted to the standards and classify each mixed sample.
`mixed_samples` turns those classifications into shares.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from duckdb import DuckDBPyConnection

from salmon_wh.analyses.composition import composition, given_samples, measured_fish, mixed_samples, scale_models
from salmon_wh.analyses.composition.composition import Composition, Compositions, Share, Subject, sample_name
from salmon_wh.analyses.composition.declaration import ScaleOptions
from salmon_wh.analyses.composition.measured_fish import Fish
from salmon_wh.analyses.composition.mixed_samples import Classified, Sample
from salmon_wh.analyses.composition.scale_models import ALL_STOCKS, FEWER_STOCKS, RIVERS_APART, Model
from salmon_wh.errors import CannotEstimate, SalmonError
from salmon_wh.findings import Finding, finding
from salmon_wh.warehouse import names, reads
from salmon_wh.warehouse.rows import query, scalar

ANALYSIS = "compose scales"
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

    def _fitted(self, role: str, stocks: list[str]) -> Model:
        return scale_models.fit(self.standards, self.age, role, stocks, self.offered, self.options)

    def fit(self, asked: list[str]) -> None:
        labels = self.standards.labels
        if len(stocks := sorted(set(labels["stock"]))) < 2:
            raise CannotEstimate.of("too-few-standards", stocks=stocks)
        if unnamed := [stock for stock in stocks if stock.lower() in _NO_STOCK]:
            raise CannotEstimate.of("standard-of-unknown-stock", stock=unnamed[0])
        self._offer(asked)
        self.notes += measured_fish.outliers(self.standards, self.offered)
        self.models.append(self._fitted(ALL_STOCKS, stocks))
        self.notes.insert(0, finding("classification-accuracy", stocks=stocks, accuracy=self.models[0].accuracy))
        if left := len(self.standards) - len(self.standards.complete(self.models[0].characters)):
            self.notes.append(finding("incomplete-standards", fish=left))
        if unweighted := sorted(set(labels["stock"][labels["lacks_abundance"].astype(bool)])):
            self.notes.append(finding("rivers-not-weighted", stocks=unweighted))
        if len(rivers := sorted(set(labels["river"]))) > len(stocks):
            try:
                self.models.append(self._fitted(RIVERS_APART, rivers))
            except CannotEstimate as error:
                self.notes.append(finding("no-model-of-rivers", reason=error))

    def _offer(self, asked: list[str]) -> None:
        if asked and not self.options.select:
            self.offered = asked
            return
        both = measured_fish.joined(self.standards, self.mixed)
        values = both.values[asked] if asked else both.values
        self.offered, passed_over = measured_fish.on_offer(values, both.labels["stock"])
        if not self.offered:
            raise CannotEstimate.of("no-common-character")
        if passed_over:
            self.notes.append(finding("characters-not-offered", characters=sorted(passed_over)))

    def _model_of(self, stocks: list[str]) -> Model | None:
        for model in self.models:
            if model.stocks == stocks and model.role != RIVERS_APART:
                return model
        with suppress(CannotEstimate):
            if self.offered and (model := self._fitted(FEWER_STOCKS, stocks)).is_invertible:
                self.models.append(model)
                return model
        return None

    def _classify(self, fish: Fish, stocks: Sequence[str]) -> Classified | None:
        model = self._model_of(list(stocks))
        if not model or not model.functions or not (complete := fish.complete(model.characters)):
            return None
        values = complete.values[model.characters].to_numpy(float)
        counts = np.bincount(model.functions.scores(values).argmax(axis=1), minlength=len(stocks))
        return Classified(model, counts.astype(float), values)

    def samples(self) -> Iterator[Sample]:
        model, labels = self.models[0], self.mixed.labels
        if left := len(self.mixed) - len(self.mixed.complete(model.characters)):
            is_many = left > (1 - measured_fish.COMPLETE_SHARE) * len(self.mixed)
            self.notes.append(finding("incomplete-mixed-fish", severity="caution" if is_many else "note", fish=left))
        periods = labels["period"].str.lower()
        for fishery, period in sorted(set(zip(labels["fishery"], periods, strict=True))):
            fish = self.mixed.where((labels["fishery"] == fishery) & (periods == period))
            if not (first := self._classify(fish, model.stocks)):
                continue
            # Fish in other units, or of a stock with no standard, would still be given to some stock.
            standards, values = first.model.standards, first.values
            if standards and values is not None and (share := standards.outlying(values)) > 0.1:
                self.notes.append(finding("unlike-every-standard", share=share, sample=sample_name(fishery, period)))
            yield Sample(fishery, min(fish.labels["period"]) or None, self.age, first, partial(self._classify, fish))


def _ages(
    con: DuckDBPyConnection, subject: Subject, options: ScaleOptions, given: list[Sample]
) -> Iterator[tuple[_Age, list[str]]]:
    """Samples whose classified counts were given are not classified again."""
    if not (fish := measured_fish.in_use(con, subject)):
        return
    asked, labels = measured_fish.named(con, options.characters, fish), fish.labels
    is_standard = labels["stock"] != ""
    stocks = [names.find(con, "stock", stock) for stock in options.stock]
    is_kept = labels["stock"].isin(stocks) if stocks else is_standard
    taken = {(each.fishery, (each.period or "").lower(), each.age or "") for each in given}
    samples = zip(labels["fishery"], labels["period"].str.lower(), labels["age"], strict=True)
    is_mixed = ~is_standard & np.array([sample not in taken for sample in samples])
    for age in sorted(set(labels["age"])):
        is_of_age = labels["age"] == age
        yield _Age(age or None, fish.where(is_of_age & is_kept), fish.where(is_of_age & is_mixed), options), asked


def _lacking_standards(con: DuckDBPyConnection, subject: Subject, model: Model) -> Iterator[Finding]:
    sql = """SELECT DISTINCT stock FROM by_scenario.scale_fish
        WHERE scenario = ? AND species IS NOT DISTINCT FROM ? AND NOT list_contains(?, stock) ORDER BY stock"""
    if lacking := query(con, sql, [*subject[:2], model.stocks]).column("stock"):
        yield finding("model-lacks-stocks", stocks=lacking)


def _at_age(age: str | None, notes: list[Finding]) -> list[Finding]:
    return [replace(note, values={**note.values, "age": age}) for note in notes]


def _in_order(share: Share) -> tuple[str | int, ...]:
    """Period 9 comes before period 10."""
    period = share.period or ""
    return share.fishery, share.age or "", len(period), period, share.method, share.stock


def _methods(options: ScaleOptions) -> str:
    level, kind = f"{100 * options.level:g}%", "simultaneous" if options.simultaneous else "single"
    corrected = f"classification corrected for its errors, with {level} {kind} limits"
    likely = f"maximum likelihood, with {level} limits from {options.draws:,} bootstrap draws (seed {options.seed})"
    return "; beside it, ".join((likely, corrected) if options.method == "likelihood" else (corrected, likely))


def _one(con: DuckDBPyConnection, subject: Subject, options: ScaleOptions) -> Composition:
    models, given = given_samples.read(con, subject, options.model)
    stored = scale_models.stored(con, options.from_result) if options.from_result else []
    shares: list[Share] = []
    notes: list[Finding] = []
    failures = []
    for age in sorted({each.age for each in given}, key=str):
        samples = [each for each in given if each.age == age]
        estimates, remarks = mixed_samples.estimate(subject, samples, options)
        shares += estimates
        matrices_used = dict.fromkeys(each.first.model for each in samples)
        notes += _at_age(age, [note for model in matrices_used for note in scale_models.cautions(model)] + remarks)
    for of_age, asked in _ages(con, subject, options, given):
        if stored and not of_age.mixed:
            continue
        try:
            of_age.models = [model for model in stored if model.age == of_age.age]
            if not stored:
                of_age.fit(asked)
            elif not of_age.models:
                raise CannotEstimate.of("no-stored-model-of-age", result_id=options.from_result)
            samples = list(of_age.samples())
            estimates, remarks = mixed_samples.estimate(subject, samples, options) if samples else ([], [])
        except CannotEstimate as error:
            failures.append(finding("age-has-no-model", age=of_age.age, reason=error))
            continue
        shares += estimates
        models += of_age.models
        if samples and not options.stock:
            of_age.notes += _lacking_standards(con, subject, of_age.models[0])
        notes += _at_age(of_age.age, [*of_age.notes, *scale_models.cautions(of_age.models[0]), *remarks])
    if not shares and not any(model.functions for model in models):
        raise CannotEstimate(finding("no-scale-model", study=str(subject)), *failures)
    notes += [finding("part-not-estimated", reason=each) for each in failures]
    description = _methods(options) if shares else "discriminant functions, with no mixed samples"
    shares.sort(key=_in_order)
    tables, rows = scale_models.shown(models), scale_models.tables(models)
    return Composition(ANALYSIS, subject, description, options.to_dict(), shares, notes, tables=tables, stored=rows)


def compute(con: DuckDBPyConnection, options: ScaleOptions) -> Compositions:
    subjects = composition.subjects(con, ANALYSIS, options, "no-measured-fish")
    if options.from_result:
        species = scalar(con, "SELECT species FROM result_composition WHERE result_id = ?", [options.from_result])
        with reads.unrecorded():
            mixed = [each for each in subjects if each.rows(con, "scale_fish", "1", "WHERE stock IS NULL LIMIT 1")]
        subjects = [each for each in mixed if species in (None, each.species)]
        if not subjects:
            raise SalmonError.of("nothing-to-classify", result_id=options.from_result)
    compositions, refusals = Compositions(), []
    for subject in subjects:
        try:
            with reads.about(subject):
                compositions.append(_one(con, subject, options))
        except CannotEstimate as error:
            refusals.append(error.findings)
    if not compositions:
        raise CannotEstimate(*(each for refusal in refusals for each in refusal))
    compositions[-1].notes.extend(finding("part-not-estimated", reason=each) for each in refusals)
    return compositions
