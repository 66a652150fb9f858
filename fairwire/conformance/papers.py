"""Which cases an agent sits with which valuation, and under which name."""

from collections.abc import Sequence
from typing import Any

from fairwire.conformance.case import Case
from fairwire.conformance.cases import cake, goods
from fairwire.conformance.generated import names
from fairwire.conformance.generated.valuations import LANGUAGES, ORDINAL, REQUIRED
from fairwire.conformance.settings import Settings
from fairwire.conformance.sitting import Paper
from fairwire.model.cake.valuations import CakeValuation

NAME = "zoë's agent (1)~r1"  # so that a careless encoding shows at once


def fixed(cases: Sequence[Case]) -> list[Paper]:
    """Cases that every agent gets are in two of them, and the first that it attends takes those."""
    papers = []
    for lengthy in (False, True):
        some = [each for each in cases if not each.language and each.lengthy == lengthy]
        for family, valuation in (("cake", cake.VALUATION), ("goods", goods.VALUATION)):
            if its := tuple(each for each in some if each.family in (None, family)):
                papers.append(Paper(f"{NAME} {family}", valuation, valuation, its))
    return papers


def generated(cases: Sequence[Case], settings: Settings) -> list[Paper]:
    papers = []
    for variant in range(settings.effort(1)):
        for place, (language, draw) in enumerate(LANGUAGES.items()):
            if its := tuple(each for each in cases if each.language == language):
                valuation = draw(settings.rng(language, variant), variant)
                name = names.OF_PLAYERS[(place + 3 * variant) % len(names.OF_PLAYERS)]
                papers.append(
                    Paper(name, valuation, valuation, its, variant, language not in REQUIRED)
                )
    return papers


def given(cases: Sequence[Case], settings: Settings, name: str, valuation: Any) -> list[Paper]:
    """For a valuation of the user's. If it is None, the agent has one that we do not know."""
    if valuation is None:
        shapes = [LANGUAGES[language](settings.rng(language, 0), 0) for language in REQUIRED]
    else:
        shapes = [valuation]
    papers = []
    for shape in shapes:
        family, language = (
            "cake" if isinstance(shape, CakeValuation) else "goods",
            shape.written()["type"],
        )
        suited = [each for each in cases if each.adapts or each.language in (None, language)]
        if language in ORDINAL:  # the fixed cases about goods, and most games, need numbers
            suited = [each for each in suited if each.language == language or not each.needs]
        if its := tuple(each for each in suited if each.family in (None, family)):
            papers.append(Paper(name, valuation, shape, its))
    return papers
