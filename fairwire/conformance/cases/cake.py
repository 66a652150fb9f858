"""Section 5: cake. The fixed pieces are chosen for the valuation that the kit supplies."""

from fairwire.conformance.cases.queries import asks, generates
from fairwire.conformance.generated.valuations import OF_CAKE
from fairwire.model.cake.piece import CAKE, NOTHING
from fairwire.model.cake.valuations import PiecewiseConstant
from fairwire.protocols.cake.queries import Choose, Cut, Diminish, Evaluate, Label, Mark, Trim

VALUATION = PiecewiseConstant([4, 0, 1, 3, 0], [0, 0.2, 0.45, 0.6, 0.9, 1])

RIGHT = ((0.5, 0.8),)
SCATTERED = ((0.05, 0.1), (0.3, 0.5), (0.7, 0.75))
WORTHLESS = ((0.25, 0.4),)
THIRDS = (((0.0, 1 / 3),), ((1 / 3, 2 / 3),), ((2 / 3, 1.0),))
HALVES = (((0.0, 0.3),), ((0.3, 1.0),))  # a tie
UNEVEN = (((0.5, 0.62),), ((0.0, 0.1), (0.62, 0.9)), ((0.1, 0.15),))

_OF_THE_PIECE = "it measures from 0, or takes the share of the whole cake and not of the piece"
_UNIONS = "it looks at a piece's first interval only, or counts the gaps"
_ZERO = "it divides by a value of 0"

asks("5.1-mark", "it does not invert its cumulative value", Mark(CAKE, 0.25), Mark(CAKE, 0.9))
asks("5.1-mark-part", _OF_THE_PIECE, Mark(RIGHT, 0.1), Mark(RIGHT, 0.5))
asks("5.1-mark-union", _UNIONS, Mark(SCATTERED, 0.55), Mark(SCATTERED, 0.9))
asks("5.1-mark-ends", "it runs off the end of the piece", Mark(RIGHT, 0), Mark(RIGHT, 1))
asks("5.1-mark-flat", _ZERO, Mark(CAKE, 0.5), Mark(CAKE, 1))
asks("5.1-mark-worthless", _ZERO, Mark(WORTHLESS, 0.5))
asks("5.1-mark-sliver", "it rounds its points", Mark(((0.7000001, 0.7000002),), 0.5))

asks(
    "5.2-cut",
    "its parts are not equal in value, or it gives one point too many or too few",
    Cut(CAKE, 2),
    Cut(CAKE, 3),
)
asks("5.2-cut-union", _UNIONS, Cut(SCATTERED, 3))
asks("5.2-cut-many", "its rounding errors add up", Cut(RIGHT, 1000))
asks("5.2-cut-worthless", _ZERO, Cut(WORTHLESS, 3))

asks(
    "5.3-choose",
    "it counts from 1, or goes by length",
    *(Choose(THIRDS[n:] + THIRDS[:n]) for n in range(3)),
)
asks("5.3-choose-union", _UNIONS, Choose((((0.0, 0.15),), UNEVEN[1])))
asks("5.3-choose-tie", "it needs one piece to be strictly best", Choose(HALVES))
asks("5.3-choose-empty", "it assumes that no piece is empty", Choose((NOTHING, WORTHLESS, NOTHING)))

asks(
    "5.4-label", "it does not label exactly `count`", Label(THIRDS, 1 / 3, 2), Label(UNEVEN, 0.9, 2)
)
asks(
    "5.4-label-pass", "it labels fewer than `count`", Label(THIRDS, 0.25, 2), Label(HALVES, 0.3, 1)
)
asks("5.4-label-part", "it takes the share of the whole cake", Label(UNEVEN[::2], 0.3, 1))

asks("5.5-diminish", _OF_THE_PIECE, Diminish(RIGHT, ((0.4, 1.0),), 0.25, "left"))
asks("5.5-diminish-right", "it ignores `keep`", Diminish(SCATTERED, CAKE, 0.1, "right"))
asks("5.5-diminish-pass", "it always trims", Diminish(RIGHT, CAKE, 0.5, "left"))

asks("5.6-trim", "it trims to the worst piece, or keeps the right part", Trim(THIRDS), Trim(UNEVEN))
asks("5.6-trim-tie", "it needs one piece to be strictly best", Trim(HALVES))
asks("5.6-trim-empty", "it assumes that no piece is empty", Trim((NOTHING, CAKE, NOTHING)))

asks("5.7-evaluate", "it does not scale the cake to 1", Evaluate(THIRDS), Evaluate((CAKE,)))
asks("5.7-evaluate-odd", _UNIONS, Evaluate((SCATTERED, NOTHING, WORTHLESS)))

for number, kind in enumerate(
    ("mark", "cut", "choose", "label", "diminish", "trim", "evaluate"), 1
):
    generates(f"5.{number}", kind, OF_CAKE)
