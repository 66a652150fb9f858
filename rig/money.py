"""Divisions with money, judged in exact fractions. Nothing here uses Fairwire."""

from fractions import Fraction
from itertools import combinations, permutations

from rig.enumeration import additive_market, number

PROTOCOLS = ["rent", "buyout", "sealed-bids", "adjusted-winner"]


def money_market(rng, protocol, players=None):
    """With ties, equal players, cents, and bids that may not cover the rent."""
    players = 2 if protocol == "adjusted-winner" else players or rng.randint(2, 4)
    goods = players if protocol == "rent" else rng.randint(1, 5)
    low = -3 if protocol in ("buyout", "sealed-bids") and rng.random() < 0.2 else 0
    draw = rng.choice(
        [lambda: 100 * rng.randint(low, 4), lambda: rng.randint(low * 9000, 70_000) / 100]
    )
    rows = [[draw() for _ in range(goods)] for _ in range(players)]
    rows = [rng.choice(rows) if rng.random() < 0.2 else row for row in rows]
    options = {"rent": rng.choice([0, 100, 700.01, 1000, 2500])} if protocol == "rent" else {}
    return additive_market(rows) | {"protocol": protocol, "options": options}


def bids_in(given):
    return [
        [number(each["valuation"]["values"][g]) for g in given["goods"]]
        for each in given["players"]
    ]


def assert_promises(given, result, honest=None):
    """`result` is as `--json` prints it. Those who are not `honest` are owed nothing."""
    protocol, bids, names = given["protocol"], bids_in(given), result["players"]
    seats = range(len(names))
    honest = seats if honest is None else honest
    weights = [number(each.get("entitlement", 1)) for each in given["players"]]
    paid = [number(result.get("payments", {}).get(name, 0)) for name in names]
    unit = number(result.get("unit", 1e-9))
    parts = [
        [
            result["allocation"][n].count(g)
            + Fraction(result.get("fractions", {}).get(n, {}).get(g, 0))
            for g in given["goods"]
        ]
        for n in names
    ]
    assert all(abs(sum(column) - 1) < 1e-15 for column in zip(*parts, strict=True))
    assert sum(paid) == number(given["options"].get("rent", 0)) and not any(x % unit for x in paid)
    has = [[_dot(row, parts[owner]) - paid[owner] for owner in seats] for row in bids]
    for seat in honest:
        assert (
            has[seat][seat] >= (sum(bids[seat]) - sum(paid)) * weights[seat] / sum(weights) - unit
        )
        assert paid[seat] <= number(given["players"][seat].get("budget") or 10**9)
        for other in seats if protocol != "sealed-bids" else ():
            ratio = weights[seat] / weights[other]
            assert has[seat][other] * ratio <= has[seat][seat] + unit * max(ratio, 1)
    if protocol == "adjusted-winner":
        assert sum(0 < part < 1 for part in parts[0]) <= 1
    elif len(honest) == len(names):
        best = max(map(sum, _assignments(bids))) if protocol == "rent" else sum(map(max, *bids))
        assert sum(has[seat][seat] + paid[seat] for seat in seats) == best
    balance = dict(zip(names, paid, strict=True))
    for each in result.get("transfers", ()):
        balance[each["payer"]] -= number(each["amount"])
        if each["payee"]:
            balance[each["payee"]] += number(each["amount"])
    assert not any(balance.values()) and len(result.get("transfers", ())) <= len(names) - (
        not sum(paid)
    )


def _dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def _assignments(bids):
    return (
        [row[room] for row, room in zip(bids, rooms, strict=True)]
        for rooms in permutations(range(len(bids)))
    )


def best_for_the_worst_off(bids, rent, budgets):
    """Over every assignment and every corner of its envy-free prices. None if none fits."""
    count, best = len(bids), None
    for rooms in permutations(range(count)):
        own = [row[room] for row, room in zip(bids, rooms, strict=True)]
        if sum(own) < max(map(sum, _assignments(bids))):
            continue
        # The unknowns are each player's price and the least utility. Each row is `left <= right`.
        unit = [[int(i == j) for j in range(count + 1)] for i in range(count + 1)]
        rows = [
            ([a + b for a, b in zip(unit[i], unit[-1], strict=True)], own[i]) for i in range(count)
        ]
        rows += [(unit[i], most) for i, most in enumerate(budgets) if most is not None]
        for i, j in permutations(range(count), 2):
            rows.append(
                ([a - b for a, b in zip(unit[i], unit[j], strict=True)], own[i] - bids[i][rooms[j]])
            )
        for tight in combinations(rows, count):
            point = _solved([*tight, ([1] * count + [0], rent)])
            if point and all(_dot(left, point) <= right for left, right in rows):
                best = point[-1] if best is None else max(best, point[-1])
    return best


def _solved(equations):
    rows = [[*map(Fraction, left), Fraction(right)] for left, right in equations]
    for column in range(len(rows)):
        pivot = next((at for at in range(column, len(rows)) if rows[at][column]), None)
        if pivot is None:
            return None
        rows[pivot], rows[column] = rows[column], rows[pivot]
        rows[column] = [each / rows[column][column] for each in rows[column]]
        for at, row in enumerate(rows):
            if at != column and row[column]:
                rows[at] = [a - row[column] * b for a, b in zip(row, rows[column], strict=True)]
    return [row[-1] for row in rows]
