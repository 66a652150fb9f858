"""How long a reply may be expected to take, from the round trips measured so far."""

_FLOOR = 0.2  # seconds
_LONGEST_STALL = 3.0  # so that one slow party cannot hold back the repeats to all
_STALL_HALF_LIFE = 120.0
_SLOW_OR_LOST = 0.25
_MOST_REMEMBERED = 1024


class RoundTrips:
    """The smoothed mean and deviation are TCP's (RFC 6298), over all the parties together.

    They forget within a few replies, but a busy host stalls again and again. So a repeat that
    proves needless, because both copies are answered, sets a floor that lasts. A network
    that doubles messages looks the same, so every other repeat halves that floor again.
    """

    def __init__(self) -> None:
        self._mean = self._deviation = 0.0
        self._slow: dict[str, float] = {}  # those whose latest reply took unusually long
        self._repeated: dict[tuple[str, int], float] = {}  # what each such request took
        self._stall = self._stalled_at = 0.0

    def measured(self, party: str, request: int, seconds: float, *, repeated: bool) -> None:
        if seconds > _FLOOR / 2:  # after a repeat, that may be our own waiting, and must not add up
            self._slow[party] = min(seconds, _SLOW_OR_LOST) if repeated else seconds
        elif self._slow:
            self._slow.pop(party, None)
        if repeated:  # it does not count yet, or a lost message would pass for a slow network
            self._repeated[party, request] = seconds
            self._stall /= 2
            if len(self._repeated) > _MOST_REMEMBERED:
                del self._repeated[next(iter(self._repeated))]
        else:
            self._deviation += (abs(seconds - self._mean) - self._deviation) / 4
            self._mean += (seconds - self._mean) / 8

    def answered_again(self, party: str, request: int, now: float) -> None:
        stall = min(1.5 * self._repeated.pop((party, request), 0.0), _LONGEST_STALL)
        if stall > self._floor(now):
            self._stall, self._stalled_at = stall, now

    def patience(self, party: str, now: float) -> float:
        usual = self._mean + 4 * self._deviation
        return max(self._floor(now), usual, 2 * self._slow.get(party, 0))

    def _floor(self, now: float) -> float:
        fading: float = 0.5 ** ((now - self._stalled_at) / _STALL_HALF_LIFE)
        return max(_FLOOR, self._stall * fading)
