"""Section 7: goods. The fixed bundles are chosen for the valuation that the kit supplies."""

from fairwire.conformance.case import case
from fairwire.conformance.cases.queries import asking_drawn, asks, generates
from fairwire.conformance.generated.valuations import OF_GOODS, ORDINAL
from fairwire.model.goods.valuations import Additive
from fairwire.protocols.goods.queries import Appraise, Pick, Rank, Reveal

VALUATION = Additive({"piano": 8, "desk": 3, "lamp": 3, "café table": 0.5, "dust": -2})
GOODS = (*VALUATION.goods, "unheard of")

_UNMENTIONED = "it fails on a good that its valuation does not mention"

asks(
    "7.1-pick",
    "it answers an index, and not a name",
    Pick((), GOODS[::-1]),
    Pick(("piano",), GOODS[1:]),
)
asks("7.1-pick-chores", "it assumes that some good is worth more than 0", Pick((), ("dust", "x")))
asks("7.1-pick-unmentioned", _UNMENTIONED, Pick(("x",), ("constructor", "café table", "__proto__")))

asks(
    "7.2-rank",
    "it gives the order, and not the levels",
    Rank((("desk",), ("piano",), (), ("dust",))),
)
asks("7.2-rank-ties", "it breaks ties", Rank((("desk",), ("lamp",), ("x",), ())))

asks("7.3-reveal", "it does not send the valuation as its file holds it", Reveal(GOODS))

asks(
    "7.4-appraise",
    "its lists do not follow `bundles`",
    Appraise((("desk", "café table"), ("lamp",), ("piano", "x"), ()), 1, GOODS),
)
asks(
    "7.4-appraise-chores",
    "it looks for the item in the other bundle only",
    Appraise((("dust",), (), ("piano", "desk")), 0, GOODS),
)

asks(
    "7.1-pick-copies",
    "it takes a bundle for a set, so that a further copy adds nothing",
    Pick(("piano", "piano"), ("desk", "piano")),
    thorough=True,
)
asks(
    "7.1-pick-most",
    "it has room for fewer than 20,000 goods, or is too slow for them",
    Pick((), (*(f"lot {number}" for number in range(19_999)), "piano")),
)

for number, kind in enumerate(("pick", "rank", "reveal", "appraise"), 1):
    generates(f"7.{number}", kind, OF_GOODS)
for number, kind in ((1, "pick"), (2, "rank"), (4, "appraise")):
    generates(f"7.{number}", kind, ORDINAL)
for language in ("additive", "ranking"):
    cause = "it passes over `ratio` or `most`, counts copies once, or names the wrong item"
    case(f"7.4-comparisons-{language}", cause, "goods", language=language)(asking_drawn("compare"))
