"""Genotypes as text, to the numbers that the likelihood takes."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

import numpy as np

from salmon_wh.stats.estimate import Places
from salmon_wh.stats.genetics.likelihood import Calls, Genotypes


def encode(fish: Iterable[tuple[Places, str]], shape: tuple[int, int]) -> tuple[Genotypes, Calls]:
    """Each fish has the column of each of its loci, -1 for none; and its genotypes, as "a/b a/ /".

    A locus whose second allele is always missing is haploid. At any other, a genotype that lacks one is missing.
    """
    numbers: dict[str, int] = defaultdict(count(1).__next__, {"/": 0})
    calls = np.zeros((shape[0], shape[1] + 1), dtype=np.int32)
    for row, (columns, text) in enumerate(fish):
        calls[row, columns] = list(map(numbers.__getitem__, text.split(" ")))
    written = [text.split("/") for text in numbers]
    alleles: dict[tuple[int, str], int] = defaultdict(count().__next__)
    genotypes: dict[tuple[int, int], int] = defaultdict(count(1).__next__)
    for locus in range(shape[1]):
        present = np.flatnonzero(np.bincount(calls[:, locus])).tolist()
        ploidy, renumbered = 1 + any(written[each][1] for each in present), np.zeros(len(written), dtype=np.int32)
        for each in present:
            if all(labels := written[each][:ploidy]):
                first, second, *_ = *sorted(alleles[locus, label] for label in labels), -1
                renumbered[each] = genotypes[first, second]
        calls[:, locus] = renumbered[calls[:, locus]]
    firsts, seconds = np.array(list(genotypes), dtype=int).reshape(-1, 2).T
    return Genotypes(firsts, seconds, np.array([locus for locus, _ in alleles], dtype=int)), calls[:, :-1]
