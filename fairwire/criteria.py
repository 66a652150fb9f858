"""Fairness and efficiency criteria on plain numbers. All of this module is public."""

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
