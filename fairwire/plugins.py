"""What a procedure or a rule of negotiation of your own is made from. All of it is public."""

from fairwire.model.cake.piece import CAKE, split, union
from fairwire.model.goods.rationality import Rationality
from fairwire.protocols.cake.queries import Choose, Cut, Diminish, Evaluate, Label, Mark, Trim
from fairwire.protocols.goods.queries import Pick, Rank
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Procedure, Promises, Table

__all__ = [
    "CAKE",
    "Choose",
    "Cut",
    "Diminish",
    "Evaluate",
    "Label",
    "Mark",
    "Options",
    "Pick",
    "Procedure",
    "Promises",
    "Rank",
    "Rationality",
    "Table",
    "Trim",
    "split",
    "union",
]
