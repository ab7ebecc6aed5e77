"""The log posterior density of the state-space model, and its gradient, compiled by numba.

The sampler moves in the terms that the data measure: each year's log spawners, log catch and log ratios of ages.
The broods' recruits and maturities follow from them. A brood whose ages are not all within the years has one
more term, the log of its unseen fish. Plain loops compile several times faster than arrays.

A point holds: ln(alpha), beta, phi, sigma and 1 / sqrt(D), each unbounded; the log ratios of the mean maturities;
the log spawners; the log catches; each year's log ratios of ages; and the terms of the broods at each end.
The first term is less a multiple of beta, its tilt, which takes out the correlation of the two. That shear has a
Jacobian of one, so any tilt gives the same posterior.

Where productivity drifts, the drift share takes the place of phi, and the random walk is integrated out.
"""

from math import exp, inf, lgamma, log, log1p

import numpy as np
from numba import njit

from salmon_wh.stats.bayes import priors
from salmon_wh.stats.bayes.chains import VAGUE_COUNT, VAGUE_SQUARES
from salmon_wh.stats.estimate import Floats

BOUNDED = 5

_compiled = njit(cache=True, nogil=True, error_model="numpy")
_prior = _compiled(priors.shape)


@_compiled
def _bounded(free: float, lower: float, upper: float) -> tuple[float, float, float]:
    """The logistic or softplus transform to a bounded number; its Jacobian; and the log Jacobian's derivative."""
    share = 1 / (1 + exp(-free))
    if upper == inf:
        return lower + max(free, 0.0) + log1p(exp(-abs(free))), share, 1 - share
    return lower + (upper - lower) * share, (upper - lower) * share * (1 - share), 1 - 2 * share


@_compiled
def _digamma(x: float) -> float:
    return (lgamma(x * (1 + 1e-5)) - lgamma(x * (1 - 1e-5))) / (2e-5 * x)


@_compiled
def _softmax(point: Floats, start: int, ages: int, usual: int, shares: Floats, logs: Floats, to: int) -> None:
    """Proportions and their logs, from the log ratios of the other ages to the most usual one."""
    total = 0.0
    for age in range(ages):
        logs[to + age] = 0.0 if age == usual else point[start + age - (age > usual)]
        shares[to + age] = exp(logs[to + age])
        total += shares[to + age]
    log_total = log(total)
    for age in range(ages):
        shares[to + age] /= total
        logs[to + age] -= log_total


@_compiled
def _normal_marginal(values: Floats, gradient: Floats, count: int) -> float:
    """-(n - 1 + n0) / 2 ln(SS + SS0): a normal sample's log density, with its mean and variance integrated out.

    n0 and SS0 are the vague prior's. An unknown value is NaN. This and the next three add to `gradient`.
    """
    known, total, squares = 0, 0.0, VAGUE_SQUARES
    for place in range(count):
        if values[place] == values[place]:
            known, total = known + 1, total + values[place]
    for place in range(count):
        if values[place] == values[place]:
            squares += (values[place] - total / known) ** 2
    df = known - 1 + VAGUE_COUNT
    for place in range(count):
        if values[place] == values[place]:
            gradient[place] -= df * (values[place] - total / known) / squares
    return -df / 2 * log(squares)


@_compiled
def _weighted_normal_marginal(values: Floats, precisions: Floats, gradient: Floats) -> float:
    """-sum w (x - weighted mean)^2 / 2: the log density of normal values with known precisions w and a flat mean."""
    weight, total, squares = 0.0, 0.0, 0.0
    for place in range(len(precisions)):
        if values[place] == values[place]:
            weight, total = weight + precisions[place], total + precisions[place] * values[place]
    for place in range(len(precisions)):
        if values[place] == values[place]:
            gradient[place] -= precisions[place] * (values[place] - total / weight)
            squares += precisions[place] * (values[place] - total / weight) ** 2
    return -squares / 2


@_compiled
def _ar1(residuals: Floats, gradient: Floats, phi: float, sigma: float) -> tuple[float, float, float]:
    """The log density of stationary AR(1) residuals, and its derivatives with respect to phi and sigma."""
    count = len(residuals)
    total, d_phi, d_sigma = log1p(-phi * phi) / 2 - count * log(sigma), -phi / (1 - phi * phi), -count / sigma
    for year in range(count):
        before = residuals[year - 1] if year else 0.0
        error, precision = residuals[year] - phi * before, (1.0 if year else 1 - phi * phi) / (sigma * sigma)
        total -= precision * error * error / 2
        d_sigma += precision * error * error / sigma
        d_phi += precision * error * before if year else phi * error * error / (sigma * sigma)
        gradient[year] -= precision * error
        if year:
            gradient[year - 1] += phi * precision * error
    return total, d_phi, d_sigma


@_compiled
def _random_walk(
    residuals: Floats, gradient: Floats, share: float, sigma: float, walk: Floats
) -> tuple[float, float, float]:
    """The log density of a random walk plus noise, and its derivatives with respect to the drift share and sigma.

    Each row of `walk` is an eigenvector of the walk's covariance, and then its eigenvalue.
    """
    count, ratio, total, d_share, d_sigma = len(residuals), share / (1 - share), 0.0, 0.0, 0.0
    for axis in range(count):
        along, factor = 0.0, 1 + ratio * ratio * walk[axis, count]
        for year in range(count):
            along += walk[axis, year] * residuals[year]
        variance = sigma * sigma * factor
        total -= (along * along / variance + log(variance)) / 2
        d_sigma += (along * along / variance - 1) / sigma
        d_share += (along * along / variance - 1) * ratio * walk[axis, count] / (factor * (1 - share) ** 2)
        for year in range(count):
            gradient[year] -= walk[axis, year] * along / variance
    return total, d_share, d_sigma


@_compiled
def log_density(
    point: Floats, gradient: Floats, out: Floats, data: Floats, stated: Floats, walk: Floats, oldest: int, usual: int
) -> float:
    """The log density at a point. Its gradient goes in `gradient`, and what the point stands for in `out`.

    `data` has a row a year: the log and precision of the spawners, the catch and the run; the log of each index;
    each index's precision, or zero if that is to be estimated; and the fish aged at each age. A catch of none has a
    precision under zero. `walk` has no rows unless productivity drifts.
    `stated` has a row for each prior, and then one that starts with the number of indices and the tilt. `out` takes
    the bounded parameters, the mean maturities, the log spawners, the log runs, the broods' log recruits and their
    residuals.
    """
    years, indices, tilt = data.shape[0], int(stated[BOUNDED, 0]), stated[BOUNDED, 1]
    ages = data.shape[1] - 6 - 2 * indices
    broods = years + ages - 1
    spawners_at = BOUNDED + ages - 1
    catch_at, ages_at = spawners_at + years, spawners_at + 2 * years
    ends_at = ages_at + years * (ages - 1)
    spawners_out = BOUNDED + ages
    run_out, recruits_out = spawners_out + years, spawners_out + 2 * years
    residual_out = recruits_out + broods
    for place in range(len(gradient)):
        gradient[place] = 0.0
    # d_x is the derivative of the log density with respect to x.
    work = np.zeros((13, (years + 1) * ages + BOUNDED))
    shares, log_shares, d_cell, spawners, runs = work[0], work[1], work[2], work[3], work[4]
    recruits, log_recruits, d_recruits, d_bounded, d_weight = work[5], work[6], work[7], work[8], work[9]
    d_residual, departures, free = work[10], work[11], work[12]

    tilted_by, d_tilt, _ = _bounded(point[1], stated[1, 4], stated[1, 5])
    for place in range(BOUNDED):
        free[place] = point[place] + (0.0 if place else tilt * tilted_by)
        out[place] = _bounded(free[place], stated[place, 4], stated[place, 5])[0]
    ln_alpha, beta, phi, sigma, concentration = out[0], out[1], out[2], out[3], 1 / (out[4] * out[4])
    mean_at = years * ages
    _softmax(point, BOUNDED, ages, usual, shares, log_shares, mean_at)
    total = 0.0

    for year in range(years):
        _softmax(point, ages_at + year * (ages - 1), ages, usual, shares, log_shares, year * ages)
        spawners[year] = exp(point[spawners_at + year])
        runs[year] = spawners[year] + (exp(point[catch_at + year]) if data[year, 3] >= 0 else 0.0)
        out[spawners_out + year], out[run_out + year] = point[spawners_at + year], log(runs[year])
        for age in range(ages):
            recruits[year + ages - 1 - age] += runs[year] * shares[year * ages + age]

    # Maturity: each brood's shares are Dirichlet, with its unseen ages as one.
    d_concentration = broods * _digamma(concentration)
    total += broods * lgamma(concentration)
    for brood in range(broods):
        if brood < ages - 1 or brood >= years:
            end = ends_at + (brood if brood < ages - 1 else brood - years + ages - 1)
            log_unseen, weight = point[end], 0.0
            recruits[brood] += exp(log_unseen)
            for age in range(ages):
                if not 0 <= brood - ages + 1 + age < years:
                    weight += concentration * shares[mean_at + age]
            total += weight * log_unseen - lgamma(weight)
            gradient[end] = weight
            for age in range(ages):
                if not 0 <= brood - ages + 1 + age < years:
                    d_weight[age] += log_unseen - _digamma(weight)
        out[recruits_out + brood] = log_recruits[brood] = log(recruits[brood])
        total -= concentration * log_recruits[brood]
        d_concentration -= log_recruits[brood]
        d_recruits[brood] = -concentration
    d_mean = 0.0
    for age in range(ages):
        weight, logs = concentration * shares[mean_at + age], 0.0
        for year in range(years):
            logs += out[run_out + year] + log_shares[year * ages + age]
        total += weight * logs - years * lgamma(weight) + log_shares[mean_at + age]
        d_weight[age] += logs - years * _digamma(weight)
        d_concentration += d_weight[age] * shares[mean_at + age]
        d_mean += d_weight[age] * weight + 1
        out[BOUNDED + age] = shares[mean_at + age]
    for age in range(ages):
        if age != usual:
            gradient[BOUNDED + age - (age > usual)] = 1 + shares[mean_at + age] * (
                d_weight[age] * concentration - d_mean
            )
    d_bounded[4] = -2 * d_concentration * concentration / out[4]

    # Recruitment: the first broods have no known parents; the others follow the curve.
    residuals = out[residual_out:]
    for year in range(broods - oldest):
        residuals[year] = log_recruits[year + oldest] - point[spawners_at + year] - ln_alpha + beta * spawners[year]
    of_curve, d_bounded[2], d_bounded[3] = (
        _random_walk(residuals, d_residual, phi, sigma, walk) if len(walk) else _ar1(residuals, d_residual, phi, sigma)
    )
    total += _normal_marginal(log_recruits, d_recruits, oldest) + of_curve
    for year in range(broods - oldest):
        d_recruits[year + oldest] += d_residual[year]
        gradient[spawners_at + year] += d_residual[year] * (beta * spawners[year] - 1)
        d_bounded[0] -= d_residual[year]
        d_bounded[1] += d_residual[year] * spawners[year]
    for place in range(2 * ages - 2):
        brood = place if place < ages - 1 else place + years - ages + 1
        gradient[ends_at + place] += d_recruits[brood] * exp(point[ends_at + place]) / recruits[brood]

    # Observations.
    for index in range(indices):
        for year in range(years):
            departures[year] = point[spawners_at + year] - data[year, 6 + index]
        if data[0, 6 + indices + index]:
            total += _weighted_normal_marginal(departures, data[:, 6 + indices + index], gradient[spawners_at:])
        else:
            total += _normal_marginal(departures, gradient[spawners_at:], years)
    for year in range(years):
        log_spawners, log_catch, log_run = point[spawners_at + year], point[catch_at + year], out[run_out + year]
        total -= (
            data[year, 1] * (log_spawners - data[year, 0]) ** 2 + data[year, 5] * (log_run - data[year, 4]) ** 2
        ) / 2
        d_run, d_shares = data[year, 5] * (data[year, 4] - log_run), 0.0
        for age in range(ages):
            cell, brood, aged = year * ages + age, year + ages - 1 - age, data[year, 6 + 2 * indices + age]
            d_log_fish = concentration * shares[mean_at + age]
            d_log_fish += d_recruits[brood] * runs[year] * shares[cell] / recruits[brood]
            total += aged * log_shares[cell]
            d_cell[cell] = d_log_fish + aged
            d_run, d_shares = d_run + d_log_fish, d_shares + d_log_fish + aged
        for age in range(ages):
            if age != usual:
                cell = year * ages + age
                gradient[ages_at + year * (ages - 1) + age - (age > usual)] = d_cell[cell] - shares[cell] * d_shares
        gradient[spawners_at + year] += data[year, 1] * (data[year, 0] - log_spawners)
        if data[year, 3] < 0:  # The term for the catch stands for nothing, and is standard normal.
            total -= log_catch * log_catch / 2
            gradient[spawners_at + year] += d_run
            gradient[catch_at + year] = -log_catch
        else:  # The harvest rate is uniform.
            escaped = spawners[year] / runs[year]
            total += log_spawners + log_catch - 2 * log_run - data[year, 3] * (log_catch - data[year, 2]) ** 2 / 2
            gradient[spawners_at + year] += 1 + (d_run - 2) * escaped
            gradient[catch_at + year] = 1 + (d_run - 2) * (1 - escaped) + data[year, 3] * (data[year, 2] - log_catch)

    for place in range(BOUNDED):
        value, jacobian, d_log_jacobian = _bounded(free[place], stated[place, 4], stated[place, 5])
        prior, d_prior = _prior(stated[place, 0], stated[place, 1], stated[place, 2], stated[place, 3], value)
        total += prior + log(jacobian)
        gradient[place] = (d_bounded[place] + d_prior) * jacobian + d_log_jacobian
    gradient[1] += gradient[0] * tilt * d_tilt
    return float(total)
