"""What a procedure or a rule of negotiation of your own is made from. All of it is public."""

from fairwire.model.piece import CAKE, split, union
from fairwire.model.rationality import Rationality
from fairwire.protocols.cake_queries import Choose, Cut, Diminish, Evaluate, Label, Mark, Trim
from fairwire.protocols.goods_queries import Pick, Rank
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
