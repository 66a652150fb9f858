"""How one allocation fares by every criterion."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """How an allocation fares. None stands for a criterion that does not apply or is undecided."""

    allocation: dict[str, Any]
    utilities: dict[str, float]
    values: dict[str, dict[str, float]]
    welfare: dict[str, Any]
    proportional: bool | None
    envy_free: bool | None
    envy: dict[str, float]
    lorenz: list[float] | None
    gini: float | None
    pareto_efficient: bool | None = None
    dominated_by: dict[str, Any] | None = None
    ef1: bool | None = None
    efx: bool | None = None
    maximin_shares: dict[str, float | None] = field(default_factory=dict)
    maximin_fair: bool | None = None
    unallocated: tuple[str, ...] = ()
    broken_limits: tuple[str, ...] = ()
    fractions: dict[str, dict[str, float]] = field(default_factory=dict)
    payments: dict[str, float] = field(default_factory=dict)
    explanations: dict[str, str] = field(default_factory=dict)
    # If a preference has no numbers: `necessarily`, `possibly` or `not`, by criterion.
    ordinal: dict[str, str | None] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """The evaluation as `--json` prints it."""
        return {"format": 1, **json.loads(json.dumps(asdict(self)))}
