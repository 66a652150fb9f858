"""What each page is told. A person hears of her own group only, and never of anyone's values."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import segno

from fairwire.host import occasions
from fairwire.host.disclosures import disclosure
from fairwire.host.group import Group
from fairwire.host.lobby import Lobby
from fairwire.picture.palette import COLOURS, INKS
from fairwire.protocols.negotiation.deals import KINDS
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.report.spreadsheet import as_csv
from fairwire.wording import with_parts

View = dict[str, Any]

_PUBLIC = (
    "status",
    "reason",
    "allocation",
    "payments",
    "fractions",
    "transfers",
    "unallocated",
    "unit",
)


@lru_cache(maxsize=1024)
def _qr_code(link: str) -> str:
    return segno.make(link, error="m").png_data_uri(scale=1, border=4)


def _about(lobby: Lobby, plan: Plan) -> View:
    options, occasion = plan.options, lobby.records.occasion
    return {
        "id": lobby.records.id,
        "protocol": plan.procedure.name,
        "goods": plan.resource.goods,
        "conditions": plan.resource.conditions(),
        "size": len(plan.players),
        "rent": getattr(options, "rent", None),
        "widest": min(KINDS.index(getattr(options, "deals", KINDS[-1])) + 1, len(KINDS) - 1),
        "step": getattr(options, "step", None),
        "colours": COLOURS,
        "inks": INKS,
        "in_class": bool(lobby.records.class_token),
        **disclosure(plan)._asdict(),
        **occasions.how_people_answer(plan, occasion),
    }


def _group(group: Group) -> View:
    result = group.record.result
    return {
        "players": group.record.players,
        "awaited": group.awaited,
        "replaced": group.record.replaced,
        "deals": group.deals,
        "negotiating": bool(group.seats and group.seats.negotiating),
        "result": result and {key: result[key] for key in _PUBLIC if key in result},
    }


def for_host(lobby: Lobby, link: Callable[[str], str]) -> View:
    records = lobby.records
    if lobby.plan is None:
        return {"role": "setup", "occasions": occasions.offered()}

    def shown(token: str, *, qr: bool = True) -> View:
        return {"url": link(token), "qr": _qr_code(link(token)) if qr else None}

    people = [
        {
            "name": name,
            "joined": person.joined,
            "ready": person.ready,
            "online": name in lobby.online,
        }
        | {"program": name in lobby.programs and name not in lobby.online}
        | shown(person.token, qr=not records.class_token)
        for name, person in records.people.items()
    ]
    return {
        "role": "host",
        "about": _about(lobby, lobby.plan),
        "people": people,
        "class": records.class_token and shown(records.class_token),
        "groups": list(map(_group, lobby.groups)),
        "broker": str(lobby.broker.nodes[0]),
        "changeable": bool(records.occasion and not lobby.groups),
    }


def for_newcomer(lobby: Lobby) -> View:
    assert lobby.plan
    return {"role": "newcomer", "about": _about(lobby, lobby.plan)}


def for_person(lobby: Lobby, name: str) -> View:
    assert lobby.plan
    group = lobby.group_of(name)
    view = {
        "role": "seat",
        "name": name,
        "about": _about(lobby, group.plan if group else lobby.plan),
    }
    if group is None:
        return view | {"players": [] if lobby.records.class_token else lobby.plan.players}
    addresses = dict(group.seats.addresses) if group.seats else {}
    return view | _group(group) | {"started": True, "addresses": list(addresses.items())}


def results_as_csv(lobby: Lobby) -> str:
    rows = list(_rows(lobby))
    return as_csv(rows) if rows else ""


def _rows(lobby: Lobby) -> Iterator[dict[str, Any]]:
    for number, group in enumerate(lobby.groups, 1):
        result = Result.from_dict(group.record.result) if group.record.result else None
        for seat, player in enumerate(group.record.players, 1):
            row: dict[str, Any] = {
                "group": number,
                "seat": seat,
                "name": player,
                "status": "playing",
            }
            row |= dict.fromkeys(("share", "pays", "own value"), "")
            if result:
                row["status"] = "replaced" if player in group.record.replaced else result.status
                row["pays"] = (result.payments or {}).get(player, "")
                if player in result.utilities:
                    row["own value"] = float(f"{result.utilities[player]:.10g}")
                row["share"] = _in_full(result, player) if result.allocation else ""
            yield row


def _in_full(result: Result, player: str) -> str:
    parts = with_parts((result.fractions or {}).get(player, {}))
    held = (
        each if isinstance(each, str) else f"{each[0]:.6g} to {each[1]:.6g}"
        for each in result.allocation[player]
    )
    return "; ".join([*held, *parts])
