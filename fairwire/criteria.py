"""Fairness and efficiency criteria. All of this module is public.

Utilities are a list, an array, a Series, or a dict such as `result.utilities`. A table of values
is a list of lists, an array, a data frame, or a dict of dicts such as `result.values`.
"""

from fairwire.model.criteria.axioms import AXIOMS, check_axiom
from fairwire.model.criteria.envy import degree_of_envy, is_envy_free, is_proportional
from fairwire.model.criteria.welfare import (
    egalitarian,
    elitist,
    gini,
    leximin,
    lorenz,
    median,
    nash,
    owa,
    pareto_dominates,
    place_facility,
    rank,
    utilitarian,
)

__all__ = [
    "AXIOMS",
    "check_axiom",
    "degree_of_envy",
    "egalitarian",
    "elitist",
    "gini",
    "is_envy_free",
    "is_proportional",
    "leximin",
    "lorenz",
    "median",
    "nash",
    "owa",
    "pareto_dominates",
    "place_facility",
    "rank",
    "utilitarian",
]
