"""Simulated baselines and mixtures, in rubias's layout, with the truth that they came from."""

import numpy as np
import pandas as pd


def frequencies(random, groups, collections, loci, alleles=2, between=0.12, within=0.01):
    """Of each allele, by group, collection and locus. The two numbers are F_ST between groups and within them."""

    def drifted(parent, drift, count):
        drawn = random.gamma(np.repeat(parent[..., None, :, :], count, axis=-3) * (1 / drift - 1) + 1e-3) + 1e-9
        return drawn / drawn.sum(axis=-1, keepdims=True)

    return drifted(drifted(random.dirichlet(np.full(alleles, 4), loci), between, groups), within, collections)


def fish(random, of_each):
    """A table of alleles, numbered from 1, with a row for each fish's frequencies."""
    count, loci, alleles = of_each.shape
    drawn = 1 + (random.random((count, loci, 2, 1)) > of_each.cumsum(axis=-1)[:, :, None, : alleles - 1]).sum(axis=-1)
    columns = [f"L{locus + 1}{ending}" for locus in range(loci) for ending in ("", ".1")]
    return pd.DataFrame(drawn.reshape(count, -1), columns=columns)


def baseline(random, truth, names, size=40):
    parts = []
    for name, collections in zip(names, truth, strict=True):
        for number, own in enumerate(collections, start=1):
            front = {"sample_type": "reference", "repunit": name, "collection": f"{name} {number}"}
            front["indiv"] = [f"{name[0]}{number}-{each + 1}" for each in range(size)]
            parts.append(pd.DataFrame(front).join(fish(random, np.repeat(own[None], size, axis=0))))
    return pd.concat(parts, ignore_index=True)


def mixture(random, truth, shares, size=200, fishery="Bay", **more):
    """The table, and each fish's group."""
    groups = random.choice(len(truth), size, p=np.divide(shares, np.sum(shares)))
    front = {"sample_type": "mixture", "repunit": None, "collection": fishery, "indiv": np.arange(1, size + 1)}
    own = truth[groups, random.integers(truth.shape[1], size=size)]
    return pd.DataFrame(front | more).join(fish(random, own)), groups


NAMES = ["Alder", "Birch", "Cedar"]


def study(seed=1, shares=(0.6, 0.3, 0.1), loci=40, alleles=2, size=200, **more):
    """A baseline of three groups, a mixture of 2020, and the groups of its fish."""
    random = np.random.default_rng(seed)
    truth = frequencies(random, 3, 2, loci, alleles)
    return baseline(random, truth, NAMES), *mixture(random, truth, shares, size, **{"year": 2020} | more)


def as_genepop(table, digits=2):
    loci = [name for name in table.columns if f"{name}.1" in table.columns]
    lines = ["Simulated genotypes", *loci]
    for collection, own in table.groupby("collection", sort=False):
        lines.append(f"Pop {collection}")
        for row in own.to_dict("records"):
            codes = (f"{row[locus]:0{digits}}{row[f'{locus}.1']:0{digits}}" for locus in loci)
            lines.append(f"{row['indiv']} ,  {' '.join(codes)}")
    return "\n".join(lines) + "\n"
