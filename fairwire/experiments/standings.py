"""A tournament's records as one row for each entrant."""

import math
from statistics import fmean, median, stdev
from typing import Any

from fairwire.experiments.tournament import Record

# Student's t for a two-sided 95% interval, by degrees of freedom. Past these, a series is exact
# to three digits.
_T = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262)


def standings(records: dict[str, Record]) -> list[dict[str, Any]]:
    rows = [_row(name, record) for name, record in records.items()]
    return sorted(rows, key=lambda row: (bool(row["out"]), -(row["score"] or 0)))


def margin(samples: list[float]) -> float | None:
    """Half the width of the 95% confidence interval of their mean."""
    if (freedom := len(samples) - 1) < 1:
        return None
    t = _T[freedom - 1] if freedom <= len(_T) else 1.96 + 2.372 / freedom + 3.1 / freedom**2
    return t * stdev(samples) / math.sqrt(len(samples))


def _row(name: str, record: Record) -> dict[str, Any]:
    # One scenario's games share their tastes, so a scenario and not a game is one sample.
    samples = [fmean(shares) for shares in record.shares.values()]
    times = sorted(1000 * seconds for seconds in record.seconds)
    return {
        "entrant": name,
        "games": len(record.envies),
        "share": fmean(samples) if samples else None,
        "margin": margin(samples),
        "envy": fmean(record.envies) if record.envies else None,
        "faults": record.faults.total(),
        "aborted": record.aborted,
        "median_ms": median(times) if times else None,
        "p95_ms": times[math.ceil(0.95 * len(times)) - 1] if times else None,
        "out": record.out,
        "score": fmean(record.scores) if record.scores else None,
        "causes": [
            {"kind": kind, "games": games, "example": record.causes[kind]}
            for kind, games in record.faults.most_common()
        ],
    }
