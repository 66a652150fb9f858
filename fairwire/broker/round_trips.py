"""How long a reply may be expected to take, from the round trips measured so far."""

_FLOOR = 0.2  # seconds


class RoundTrips:
    """The smoothed mean and deviation are TCP's (RFC 6298), over all the parties together."""

    def __init__(self) -> None:
        self._mean = self._deviation = 0.0
        self._slow: dict[str, float] = {}  # those whose latest reply took unusually long

    def measured(self, party: str, seconds: float, *, repeated: bool) -> None:
        if seconds > _FLOOR / 2:
            self._slow[party] = seconds
        elif self._slow:
            self._slow.pop(party, None)
        if not repeated:  # or a lost message would count as a slow network
            self._deviation += (abs(seconds - self._mean) - self._deviation) / 4
            self._mean += (seconds - self._mean) / 8

    def patience(self, party: str) -> float:
        return max(_FLOOR, self._mean + 4 * self._deviation, 2 * self._slow.get(party, 0))
