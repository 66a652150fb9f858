"""The host's form: what people divide, which procedures fit, and the scenario that comes of it."""

from collections import Counter
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from fairwire.errors import InputError, located, unknown
from fairwire.formats.amounts import typed_sum
from fairwire.host.disclosures import DISCLOSURES
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.plan import Plan
from fairwire.protocols.query import first_problem
from fairwire.wording import shown

MOST_IN_A_GROUP, MOST_THINGS = 100, 200


class Occasion(NamedTuple):
    title: str
    things: str | None  # what the host is asked to list
    example: str
    protocols: tuple[str, ...]  # the first that suits the number of people is proposed


OCCASIONS = {
    "rent": Occasion("Rooms and rent", "rooms", "attic\ngarden room\nbox room", ("rent",)),
    "estate": Occasion(
        "An estate",
        "things",
        "house\npiano\npaintings",
        (
            "buyout",
            "adjusted-winner",
            "round-robin",
            "envy-cycle",
            "sealed-bids",
            "central",
            "negotiation",
        ),
    ),
    "chores": Occasion("Chores", "jobs", "dishes\nbins\nshopping", ("double-round-robin",)),
    "seats": Occasion("Seats in courses", "courses", "algebra: 12\nlogic: 8", ("round-robin",)),
    "cake": Occasion(
        "A cake",
        None,
        "",
        (
            *("cut-and-choose", "selfridge-conway", "envy-free", "dubins-spanier", "stromquist"),
            *("steinhaus", "banach-knaster", "even-paz", "four-with-three-cuts"),
        ),
    ),
}

_NOT_BY_HAND = ("envy-free", "double-round-robin")  # too many questions, or only one


class Form(BaseModel):
    occasion: str
    protocol: str
    people: Annotated[list[str], Field(max_length=MOST_IN_A_GROUP)] = []
    group: Annotated[int, Field(ge=1, le=MOST_IN_A_GROUP)] | None = None  # its size, in a class
    things: Annotated[list[str], Field(max_length=MOST_THINGS)] = []
    rent: Annotated[str, Field(max_length=40)] = ""
    at_most: Annotated[int, Field(ge=1, le=MOST_THINGS)] = 1


def offered() -> dict[str, Any]:
    """What the form shows."""

    def described(name: str) -> dict[str, Any]:
        return {
            "name": name,
            "players": PROCEDURES[name].players,
            "most": PROCEDURES[name].most_players or MOST_IN_A_GROUP,
            **DISCLOSURES[name]._asdict(),
        }

    return {
        key: each._asdict() | {"protocols": list(map(described, each.protocols))}
        for key, each in OCCASIONS.items()
    }


def scenario_from(given: object) -> tuple[dict[str, Any], Form]:
    try:
        form = Form.model_validate(given)
    except ValidationError as error:
        raise InputError(first_problem(error)) from None
    if form.occasion not in OCCASIONS:
        raise unknown("occasion", form.occasion, OCCASIONS)
    if form.protocol not in (occasion := OCCASIONS[form.occasion]).protocols:
        raise unknown("procedure", form.protocol, occasion.protocols)
    names = [f"student {n + 1}" for n in range(form.group)] if form.group else form.people
    for lines in (names, form.things):
        if twice := [each for each, count in Counter(map(str.strip, lines)).items() if count > 1]:
            raise InputError(f"{shown(twice[0])} is listed twice; tell the two apart")
    if len(names) < 2:
        raise InputError("it takes at least two people")
    if occasion.things and not form.things:
        raise InputError(f"list the {occasion.things}, one on each line")
    scenario: dict[str, Any] = {"protocol": form.protocol, "players": [{"name": n} for n in names]}
    if form.occasion == "seats":
        seats = list(map(_with_seats, form.things))
        scenario |= {"goods": [name for name, _ in seats], "seats": dict(seats)}
        scenario["options"] = {"at_most": form.at_most}
    elif occasion.things:
        scenario["goods"] = form.things
    if form.occasion == "rent":
        with located("the total rent"):
            scenario["options"] = {"rent": typed_sum(form.rent)}
    return scenario, form


def _with_seats(line: str) -> tuple[str, int]:
    name, colon, count = line.rpartition(":")
    if not (colon and count.strip().isdecimal() and len(count) < 10):
        raise InputError(f"say how many seats each has, as in '{(name or line)[:40]}: 12'")
    return name.strip(), int(count)


def how_people_answer(plan: Plan, occasion: str | None) -> dict[str, Any]:
    """The ways to say what one wants, the usual one first, and if moves can be made by hand."""
    name, numbers = plan.procedure.name, plan.procedure.needs_numbers(plan.options)
    if plan.resource.goods is None:
        ways = ["paint"]
    elif name == "double-round-robin":
        ways = ["feelings"]
    elif (
        name in ("central", "adjusted-winner")
        or getattr(plan.options, "rationality", "") == "equitable"
    ):
        ways = ["points"]
    elif numbers:
        ways = ["bids"]
    else:
        ways = ["rank", "points"] if occasion == "seats" else ["points", "rank"]
    by_hand = name == "negotiation" or not (numbers or name in _NOT_BY_HAND)
    return {"ways": ways, "by_hand": by_hand}
