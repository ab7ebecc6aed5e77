"""What the Gibbs samplers share. Each moves many short chains at once, as the rows of its arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from salmon_wh.stats.estimate import Flags, Floats, require_draws

MOST_DRAWS = 100_000
_FEWEST_KEPT = 30
# A variance that is not given has the prior 1 / variance ~ gamma(0.5, 0.02): one observation, 0.2 from its mean.
VAGUE_COUNT, VAGUE_SQUARES = 1.0, 0.04


def accepts(log_ratio: Floats, random: np.random.Generator) -> Flags:
    """The Metropolis-Hastings rule: true with the probability min(1, exp(log_ratio))."""
    return log_ratio + random.exponential(size=log_ratio.shape) > 0


def run(sweep: Callable[[], Sequence[Floats]], draws: int, seed: int, *, warm_up: int, thin: int) -> list[Floats]:
    """Each quantity that a sweep gives, with one chain's draws after another's."""
    require_draws(draws, seed, MOST_DRAWS)
    at_once, kept = len(sweep()[0]), []
    length = max(-(-draws // at_once), _FEWEST_KEPT)
    for number in range(warm_up + thin * length):
        state = sweep()
        if number >= warm_up and (number - warm_up) % thin == 0:
            kept.append(state)
    picks = np.linspace(0, at_once * length - 1, draws).astype(int)
    return [np.stack(each, axis=1).reshape(-1, *each[0].shape[1:])[picks] for each in zip(*kept, strict=True)]
