"""What the heading of a row or column says that it holds."""

import re
from functools import lru_cache
from typing import Literal

Role = Literal["players", "goods"]

_PLAYERS = (
    "player|agent|person|people|student|heir|beneficiary|beneficiaries|voter|bidder|participant"
    "|reviewer|referee|member|flatmate|roommate|housemate|tenant|sibling|party|parties|applicant"
    "|candidate|respondent|employee|worker|partner|child|children|who"
)
_GOODS = (
    "good|item|asset|object|article|thing|lot|property|properties|belonging|possession|heirloom"
    "|issue|chore|task|job|duty|duties|shift|(?:bed)?room|course|class|classes|module|seminar|project|topic"
    "|paper|submission|alternative|option|resource|what"
)
_ROOMS = r"(?:bed|box)?room|attic|loft|basement|en ?suite|studio|upstairs|downstairs"
_OF_WHAT = r"(?: (?:name|id|no|number|title|code|description))?"
_COUNTED = r"(?: (?:number|no|of|goods|items|papers|reviews|courses|chores|tasks|projects|load))*"
_ORDINALS = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"

_OF_A_PLAYER = {
    "entitlement": r"entitlements?|entitled to|entitlement (?:share|weight|percent(?:age)?)",
    "budget": r"(?:max(?:imum)? )?budgets?|max(?:imum)? (?:rent|payment|to pay)|can afford",
    "at_least": rf"at least|min(?:imum)?{_COUNTED}",
    "at_most": rf"at most|(?:max(?:imum)?|limit|quota|capacity){_COUNTED}",
}
_OF_A_GOOD = {
    "seats": r"(?:\w+ of |max(?:imum)? )?(?:seats|places|spots|slots|capacit(?:y|ies))"
    r"|(?:max(?:imum)? )?(?:class|course) size"
    r"|max(?:imum)? (?:(?:number|no) of )?(?:students|participants|people|enroll?ment)",
    "copies": r"(?:(?:number|no) of )?(?:copies|quantity|qty|units)",
}
_TIME = r"time ?stamp|(?:start|completion|submission|last modified) time|submitted(?: at| on)?|date"
_MAIL = r"(?:your )?e ?mail(?: address)?|username"
_REMARK = (
    rf"{_TIME}|{_MAIL}|(?:any )?(?:other )?(?:notes?|comments?|remarks?)|description|details"
    r"|category|type|location|title|phone(?: number)?|address"
)
_NUMBERING = r"no|nr|number|row|index"
_IDENTIFIER = rf"(?:.* )?(?:id|uid|matriculation)|(?:{_PLAYERS}|id|phone) (?:no|nr|number)|phone"
_DOUBTFUL_GOOD = (
    r"shares?|weights?|stake|portion|percent(?:age)?|priority|age|year|grade|gpa|score|points"
    r"|group|rank|size|subject|user"
)
_DOUBTFUL_PLAYER = (
    r"(?:\w+ )?(?:value|price|cost|worth|estimate|appraisal|valuation|amount|weight|frequency|count"
    r"|duration|minutes|hours|time|size|area|rent|year|age)|.* per \w+|times .*|how .*"
)
_NOT_ONLY_A_NAME = "|".join(
    [
        *_OF_A_PLAYER.values(),
        *_OF_A_GOOD.values(),
        _IDENTIFIER,
        _TIME,
        _DOUBTFUL_GOOD,
        r"unnamed \d+",
    ]
)


def plain(heading: object) -> str:
    """In lower case, with no signs and nothing in brackets: `At_most (goods):` is `at most`."""
    return _plain(str(heading)[:300])


@lru_cache(maxsize=1 << 15)  # each heading is asked about a dozen times
def _plain(heading: str) -> str:
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", heading.casefold())
    return " ".join(re.sub(r"[\W_]+", " ", text).split())


def _is(pattern: str, heading: object) -> bool:
    return bool(re.fullmatch(pattern, plain(heading)))


def role(heading: object) -> Role | None:
    """Whether it heads names of players, or of goods. Of `Heir \\ Item`, the first word counts."""
    first = re.split(r"[/\\]", str(heading))[0]
    if _is(rf"(?:name of (?:the )?)?(?:{_GOODS})s?{_OF_WHAT}", first):
        return "goods"
    return "players" if _is(rf"(?:\w+ )?(?:{_PLAYERS})s?{_OF_WHAT}", first) else None


def heads_names(heading: object) -> bool:
    named = r"(?:.* )?(?:names?|id)|(?:what is|please \w+) your (?:\w+ )?name.*"
    return bool(role(heading)) or _is(named, heading)


def is_a_player(heading: object) -> bool:
    """Such as `Heir 2`, or `Ann's value`."""
    return _is(rf"(?:{_PLAYERS}) (?:\d+|[a-z])", heading) or owner_in(heading) != str(heading)


def owner_in(heading: object) -> str:
    owned = r"(?i)(.+)['\u2019]s (?:values?|valuations?|bids?|points|ranks?|rankings?|costs?)"
    return found[1] if (found := re.fullmatch(owned, str(heading))) else str(heading)


def of_a_player(heading: object) -> str | None:
    return next((key for key, pattern in _OF_A_PLAYER.items() if _is(pattern, heading)), None)


def of_a_good(heading: object) -> str | None:
    return next((key for key, pattern in _OF_A_GOOD.items() if _is(pattern, heading)), None)


def may_say_more(heading: object) -> bool:
    """Whether it could head something else than a player's or a good's values."""
    return _is(_NOT_ONLY_A_NAME, heading)


def is_time(heading: object) -> bool:
    return _is(_TIME, heading)


def is_mail(heading: object) -> bool:
    return _is(_MAIL, heading)


def is_remark(heading: object) -> bool:
    return _is(_REMARK, heading)


def is_numbering(heading: object) -> bool:
    return str(heading) == "#" or _is(_NUMBERING, heading) or is_identifier(heading)


def is_identifier(heading: object) -> bool:
    return _is(_IDENTIFIER, heading)


def may_not_be_a_good(heading: object) -> bool:
    return _is(_DOUBTFUL_GOOD, heading) or _is_some_limit(heading)


def may_not_be_a_player(heading: object) -> bool:
    return _is(_DOUBTFUL_PLAYER, heading) or _is_some_limit(heading)


def _is_some_limit(heading: object) -> bool:
    """Such as `Max hours`, but not Max Weber."""
    short = re.match(r"[Mm](?:ax|in)\.?[ _][a-z]", str(heading))
    return bool(short) or _is(r"(?:max|min)imum .+|.+ (?:limit|quota)", heading)


def heads_chores(heading: object) -> bool:
    return bool(re.search(r"\b(?:chores?|duty|duties|housework)\b", plain(heading)))


def names_a_room(label: object) -> bool:
    return bool(re.search(rf"\b(?:{_ROOMS})\b", plain(label)))


def ordinal(text: object) -> int | None:
    """2 for `second`, `2nd choice`, `Choice 2` or `Your second preference (required)`."""
    words, kind = plain(text), r"(?:choice|preference|pick|rank|priority|wish)"
    if (row := re.search(r"\[([^\[\]]{1,40})\]$", str(text))) and re.search(
        kind, row[1].casefold()
    ):
        words = plain(row[1])  # of a form's grid
    if not re.search(rf"{_ORDINALS}|\d(?:st|nd|rd|th)|{kind}", words):
        return None
    for number, word in enumerate(_ORDINALS.split("|"), 1):
        words = re.sub(rf"\b{word}\b", f"{number}th", words)
    nth = r"(\d{1,4})(?:st|nd|rd|th)"
    forms = nth, rf"(?:.* )?{nth} (?:\w+ )?{kind}(?: .*)?", rf"(?:\w+ )?{kind} (?:no )?(\d{{1,4}})"
    found = next(filter(None, (re.fullmatch(form, words) for form in forms)), None)
    return int(found[1]) or None if found else None


def kind_of_numbers(text: object) -> str | None:
    """What a heading or a form's question says that its cells are."""
    if re.search(r"\b(rank|ranks|ranking|order)\b", words := plain(text)):
        return "ranks"
    return "costs" if re.search(r"\b(costs?|effort|burden|dislike)\b", words) else None


def kind_in_all(labels: list[str]) -> str | None:
    """The same where every heading says so, as in `Dishes (cost)` or `Rank of attic`."""
    kinds = {kind_of_numbers(re.sub(r"[()\[\]]", " ", label)) for label in labels}
    return kinds.pop() if len(kinds) == 1 and len(labels) > 1 else None


def is_a_good(label: object) -> bool:
    """Such as `Room 2`."""
    return _is(rf"(?:{_GOODS}) (?:\d+|[a-z])", label)
