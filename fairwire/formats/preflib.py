"""PrefLib's soc, soi, toc, toi and cat files, as additive values.

In a ranking, an alternative scores the number of alternatives strictly below it, where those left
out tie for last. In a cat file it scores the number of categories below its own.

PrefLib's own preflibtools is under the GPL, which a library under the MIT licence cannot build on.
"""

import re
from collections import Counter
from typing import Any

from fairwire.errors import InputError, located
from fairwire.formats.grids import MOST_CELLS
from fairwire.model.goods.valuations import MOST_GOODS, Additive
from fairwire.model.names import clean_name
from fairwire.protocols.plan import MOST_PLAYERS
from fairwire.wording import shown

_KINDS = ("soc", "soi", "toc", "toi", "cat")
_GROUP = r"\{[\d,]*\}|\d+"


_OLDER = re.compile(r"\s*\d+[ \t,]*\n\s*[01][ \t]*,.*\n(?:.*\n)*?[ \t]*\d+,\s*\d+,\s*\d+\s*\n")


def is_preflib(text: str) -> bool:
    header = re.search(r"(?im)^[ \t]*#[ \t]*NUMBER ALTERNATIVES[ \t]*:", text[:100_000])
    return bool(header or _OLDER.match(text[:2_000_000]))


def _modernised(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Until 2022 a file had a count, a line for each alternative, one of totals, and the votes."""
    (first, count), *rest = [line for line in lines if line[1]]
    names, votes = rest[: (size := int(count.strip(", \t")[:9]))], rest[size + 1 :]
    if len(rest) <= size or not re.fullmatch(r"\d+,\s*\d+,\s*\d+", rest[size][1]):
        raise InputError(
            f"line {first} announces {size:,} alternatives in PrefLib's older layout, but the line "
            "of three totals does not follow that many"
        )
    voters = rest[size][1].partition(",")[0]
    return [
        (first, f"# NUMBER ALTERNATIVES: {size}"),
        (first, f"# NUMBER VOTERS: {voters}"),
        *((at, f"# ALTERNATIVE NAME {line.replace(',', ':', 1)}") for at, line in names),
        *((at, line.replace(",", ":", 1)) for at, line in votes),
    ]


def read_preflib(text: str) -> tuple[dict[str, Any], str]:
    """The document, and what its voters gave."""
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    if re.match(r"\s*\d+[ \t,]*\n", text):
        lines = _modernised(lines)
    comments = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    about = {" ".join(key.upper().split()): value.strip() for key, _, value in comments}
    kind = about.get("DATA TYPE", "cat" if "NUMBER CATEGORIES" in about else "toi").casefold()
    if kind not in _KINDS:
        raise InputError(f"PrefLib's type {shown(kind)} is not one of {', '.join(_KINDS)}")
    goods = _alternatives(about)
    voters: list[Additive] = []
    for number, line in lines:
        if line and not line.startswith("#"):
            with located(f"line {number}"):
                count, groups = _preference(line, goods)
                if len(voters) + count > min(MOST_PLAYERS, MOST_CELLS // len(goods)):
                    raise InputError(
                        f"more than the limit of {MOST_PLAYERS:,} players or {MOST_CELLS:,} values"
                    )
                voters += [Additive(_scores(kind, groups, len(goods)))] * count
    if "NUMBER VOTERS" in about and _count(about, "NUMBER VOTERS") != len(voters):
        announced = about["NUMBER VOTERS"]
        raise InputError(f"announces {announced} voters but holds {len(voters)}; is it cut short?")
    players = {f"voter{seat}": valuation for seat, valuation in enumerate(voters, 1)}
    document = {"goods": list(goods.values()), "players": players}
    return document, "categories" if kind == "cat" else "rankings"


def _count(about: dict[str, str], key: str) -> int:
    if not re.fullmatch(r"\d{1,12}", about.get(key, "")):
        raise InputError(f"the header's {key} is missing, or is not a whole number")
    return int(about[key])


def _alternatives(about: dict[str, str]) -> dict[str, str]:
    """Each alternative's name, by its number as written."""
    count = _count(about, "NUMBER ALTERNATIVES")
    if not 1 <= count <= MOST_GOODS:
        raise InputError(f"there must be from 1 to {MOST_GOODS:,} alternatives, not {count:,}")
    first = 0 if "ALTERNATIVE NAME 0" in about else 1
    names = {}
    for number in map(str, range(first, first + count)):
        with located(key := f"ALTERNATIVE NAME {number}"):
            names[number] = clean_name((about.get(key) or f"alternative {number}")[:90])
    uses = Counter(names.values())
    return {n: name if uses[name] == 1 else f"{name} ({n})" for n, name in names.items()}


def _preference(line: str, goods: dict[str, str]) -> tuple[int, list[list[str]]]:
    tight = re.sub(r"\s*([:,{}])\s*", r"\1", line)
    if not (found := re.fullmatch(rf"(\d{{1,12}}):((?:(?:{_GROUP})(?:,|$))*)", tight)):
        raise InputError(f"expected `count: 1,{{2,3}},…`, not {shown(line)}")
    groups = [re.findall(r"\d+", group) for group in re.findall(_GROUP, found[2])]
    for number, uses in Counter(number for group in groups for number in group).items():
        if number not in goods or uses > 1:
            problem = "appears twice" if number in goods else "is not in the header"
            raise InputError(f"alternative {number[:20]} {problem}")
    return int(found[1]), [[goods[number] for number in group] for group in groups]


def _scores(kind: str, groups: list[list[str]], alternatives: int) -> dict[str, int]:
    scores: dict[str, int] = {}
    for place, group in enumerate(groups, 1):
        below = len(groups) - place if kind == "cat" else alternatives - len(scores) - len(group)
        scores |= dict.fromkeys(group, below)
    if kind in ("soc", "toc") and len(scores) < alternatives:
        raise InputError(f"a {kind} file ranks all {alternatives} alternatives, not {len(scores)}")
    return scores
