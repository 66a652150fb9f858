"""The cases: a module for each section of the specification, which registers them on import."""

from fairwire.conformance.cases import (  # noqa: F401
    cake,
    connecting,
    deals,
    games,
    goods,
    knives,
    messages,
    negotiation,
    requests,
    runs,
)
