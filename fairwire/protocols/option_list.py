"""Every option that a procedure takes, with its meaning, for people to read."""

from typing import Any, Literal, NamedTuple, get_args, get_origin

from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Procedure


class Described(NamedTuple):
    name: str
    default: Any
    meaning: str
    choices: tuple[str, ...] = ()

    @property
    def usual(self) -> str:
        """The default as it is typed."""
        if self.default is None:
            return ""
        return f"{self.default:g}" if type(self.default) is float else str(self.default).lower()

    @property
    def in_full(self) -> str:
        *others, last = [f"`{each}`" for each in self.choices] or [""]
        return self.meaning + f". One of {', '.join(others)} or {last}" * bool(others)


_OF_TABLES = (
    Described("numbers", "values", "What a table's cells are", ("values", "costs", "ranks")),
    Described("rows", None, "What a table's rows are, if it does not say", ("players", "goods")),
    Described("omitted", "zero", "What an empty cell means", ("zero", "forbidden")),
)
_OF_LIMITS = (
    Described("at_least", None, "The fewest goods that each player gets"),
    Described("at_most", None, "The most goods that each player gets"),
    Described("seats", None, "How many players can get each good"),
    Described("disposal", False, "Leave goods unallocated that add nothing to anyone"),
)


def options_of(procedure: Procedure) -> dict[str, list[Described]]:
    """In groups, the most particular first."""
    own, common = list[Described](), list[Described]()
    for name, field in procedure.options.model_fields.items():
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        described = Described(name, default, field.description or "", tuple(map(str, choices)))
        (common if name in Options.model_fields else own).append(described)
    limits = [each for each in _OF_LIMITS if each.name in procedure.honours]
    tables = [*_OF_TABLES] * ("goods" in procedure.needs)
    return {"of its own": own + limits, "for reading a table": tables, "of every protocol": common}
