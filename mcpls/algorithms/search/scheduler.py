"""Which strategy gets the next turn."""

from math import sqrt

_MEMORY = 16  # turns
_LEAST_WEIGHT = 0.03
_EXPLORER_GAP = 2.0
_EXPLORER_WEIGHT = 12.0


class Scheduler:
    """Favours the strategies whose recent turns peaked highest.

    When the leader keeps finding the best size and never more, more of the same is unlikely to
    help. Time then shifts to the others, and above all to the last one, the explorer, if that comes
    close. Only arithmetic that IEEE 754 fixes to the last bit is used.
    """

    def __init__(self, count: int) -> None:
        self._turns = [0] * count
        self._mean_peaks = [0.0] * count
        self._hit_rates = [0.0] * count
        self._credits = [0.0] * count
        self._best = 0.0

    def record(self, strategy: int, peak: float) -> None:
        if peak > self._best:
            self._best = peak
            self._hit_rates = [0.0] * len(self._turns)
        self._turns[strategy] += 1
        span = min(_MEMORY, (self._turns[strategy] + 1) // 2)  # forgets the first climb quickly
        self._mean_peaks[strategy] += (peak - self._mean_peaks[strategy]) / span
        self._hit_rates[strategy] += ((peak == self._best) - self._hit_rates[strategy]) / _MEMORY

    def choose(self) -> int:
        if 0 in self._turns:
            return self._turns.index(0)
        weights = self._weights()
        self._credits = [c + w for c, w in zip(self._credits, weights, strict=True)]
        chosen = self._credits.index(max(self._credits))
        for weight in weights:  # sum() rounds differently from Python 3.12 on
            self._credits[chosen] -= weight
        return chosen

    def _weights(self) -> list[float]:
        lead, stuck = max(self._mean_peaks), max(self._hit_rates)
        scale = sqrt(lead + 1) / 20  # peaks scatter more where sets are larger
        gaps = [(lead - mean) / scale for mean in self._mean_peaks]
        weights = [_LEAST_WEIGHT + stuck / 4 + 1 / (1 + gap * gap) for gap in gaps]
        if lead - self._mean_peaks[-1] < _EXPLORER_GAP:
            weights[-1] += _EXPLORER_WEIGHT * stuck
        return weights
