"""The probability of each fish's genotype in each collection of a baseline: the Dirichlet-multinomial of rubias.

At a locus with A alleles, let x_a be the collection's count of allele a plus 1 / A, and n the sum of x. Then

    P(aa) = x_a (x_a + 1) / (n (n + 1)),    P(ab) = 2 x_a x_b / (n (n + 1)),    haploid P(a) = x_a / n

Loci are independent, and a missing one gives 1. The logs of P make a table, and a fish's log likelihoods are the sum of
its genotypes' rows: one sparse matrix product.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from salmon_wh.stats.estimate import Flags, Floats, Places
from salmon_wh.stats.mixture import from_scores

Calls = NDArray[np.int32]  # A row a fish and a column a locus. Each is the number of a genotype; 0 is missing.

_AT_ONCE = 4096  # Fish.
relative = from_scores


@dataclass(frozen=True)
class Genotypes:
    """The alleles of the distinct genotypes, from number 1. A haploid one has -1 for its second."""

    first: Places
    second: Places
    locus_of: Places  # For each allele.

    @cached_property
    def copies(self) -> sparse.csr_array:
        """How many of each allele each genotype has."""
        alleles, rows = np.append(self.first, self.second), np.tile(1 + np.arange(len(self.first)), 2)
        cells = (np.ones_like(alleles, float)[alleles >= 0], (rows[alleles >= 0], alleles[alleles >= 0]))
        return sparse.csr_array(cells, shape=(1 + len(self.first), len(self.locus_of)))

    @cached_property
    def at_locus(self) -> sparse.csr_array:
        """The locus of each genotype, as a row of ones and zeros."""
        cells = (np.ones(len(self.first)), (1 + np.arange(len(self.first)), self.locus_of[self.first]))
        return sparse.csr_array(cells, shape=(1 + len(self.first), self.locus_of.max() + 1))

    def tally(self, calls: Calls, groups: Places, count: int) -> Floats:
        """The fish of each genotype in each group."""
        fish = np.zeros((1 + len(self.first), count))
        for group in np.unique(groups):
            fish[:, group] = np.bincount(calls[groups == group].ravel(), minlength=len(fish))
        return fish

    def seen_in(self, calls: Calls) -> Flags:
        """The alleles that any of these fish have."""
        is_seen = np.zeros(1 + len(self.first))
        is_seen[calls] = 1
        return is_seen @ self.copies > 0


def summed(calls: Calls, table: Floats) -> Floats:
    """For each fish, the sum of its genotypes' rows of a table."""
    sums = np.empty((len(calls), table.shape[1]))
    for start in range(0, len(calls), _AT_ONCE):
        batch = calls[start : start + _AT_ONCE]
        cells = (np.ones(batch.size), batch.ravel(), np.arange(len(batch) + 1) * batch.shape[1])
        sums[start : start + _AT_ONCE] = sparse.csr_array(cells, shape=(len(batch), len(table))) @ table
    return sums


@dataclass(frozen=True)
class Baseline:
    """`tally` has a row for each genotype and a column for each collection."""

    genotypes: Genotypes
    tally: Floats
    is_seen: Flags  # The alleles that count towards A.

    def without(self, calls: Calls, collections: Places) -> "Baseline":
        return replace(self, tally=self.tally - self.genotypes.tally(calls, collections, self.tally.shape[1]))

    @cached_property
    def _alleles(self) -> Floats:
        return np.bincount(self.genotypes.locus_of, self.is_seen).astype(float)

    def _counts(self, tally: Floats) -> tuple[Floats, Floats]:
        """The copies of each allele, and of all at its locus."""
        counts = self.genotypes.copies.T @ tally
        totals = np.zeros((len(self._alleles), counts.shape[1]))
        np.add.at(totals, self.genotypes.locus_of, counts)
        return counts, totals[self.genotypes.locus_of]

    @cached_property
    def _weights(self) -> tuple[Floats, Floats]:
        """x and n, (alleles, collections)."""
        counts, totals = self._counts(self.tally)
        return counts + 1 / self._alleles[self.genotypes.locus_of, None].clip(1), totals + 1

    def surprises(self, calls: Calls, shares: Floats) -> tuple[Floats, Floats]:
        """Each allele's frequency in these fish, less that of the collections in these shares; and its SE."""
        counts, totals = (
            each[:, 0] for each in self._counts(self.genotypes.tally(calls, np.zeros(len(calls), int), 1))
        )
        weights, whole = self._weights
        expected, seen = (weights / whole) @ shares, counts / totals.clip(1)
        middle = (expected + seen) / 2
        variances = middle * (1 - middle) * (1 / totals.clip(1) + (1 / whole) @ shares**2)
        return np.where(totals > 0, seen - expected, 0), np.sqrt(variances.clip(0))

    def table(self, *, leaves_one_out: bool = False) -> Floats:
        """Each genotype's ln P in each collection; or, for a fish of that collection, with itself taken out."""
        first, second = self.genotypes.first, self.genotypes.second
        weights, totals = self._weights
        is_diploid, is_same = (second >= 0)[:, None], (first == second)[:, None]
        one, other = (weights[each] - leaves_one_out * (1 + is_same) for each in (first, second))
        whole = totals[first] - leaves_one_out * (1 + is_diploid)
        with np.errstate(all="ignore"):  # A genotype that a collection lacks cannot be taken out of it.
            logs = np.log(one / whole * np.where(is_diploid, (2 - is_same) * (other + is_same) / (whole + 1), 1))
        logs = np.where((self.tally[1:] > 0) | (not leaves_one_out), logs, 0)
        return np.vstack([np.zeros(logs.shape[1]), logs])

    def log_likelihoods(self, calls: Calls) -> Floats:
        return summed(calls, self.table())

    def own_log_likelihoods(self, calls: Calls, collections: Places) -> Floats:
        """Of the baseline's own fish, each with its alleles taken out of its collection."""
        logs, left_out = self.log_likelihoods(calls), self.table(leaves_one_out=True)
        for collection in np.unique(collections):
            is_member = collections == collection
            logs[is_member, collection] = left_out[calls[is_member], collection].sum(axis=1)
        return logs

    def z_scores(self, calls: Calls, collections: Places, log_likelihoods: Floats) -> Floats:
        """(ln L - mean) / SD, where those are of the collection's leave-one-out ln P, summed over the fish's loci."""
        at_locus, left_out = self.genotypes.at_locus, self.table(leaves_one_out=True)
        fish = at_locus.T @ self.tally
        means = at_locus.T @ (self.tally * left_out) / fish.clip(1)
        variances = at_locus.T @ (self.tally * (left_out - at_locus @ means) ** 2) / (fish - 1).clip(1)
        mean, variance = (((at_locus @ each)[calls, collections[:, None]]).sum(axis=1) for each in (means, variances))
        return (log_likelihoods - mean) / np.sqrt(np.where(variance > 1e-12, variance, np.nan))
