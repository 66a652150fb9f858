"""An honest player of additive goods, negotiation included: fairwire pipe -- python agent.py"""

import json
import sys
from decimal import Decimal

own = json.loads(input(), parse_float=Decimal)["valuation"]  # decimals, so that 0.1 + 0.2 is 0.3
if own["type"] != "additive":
    sys.exit(2)
print('{"value": ["goods", "negotiation"]}', flush=True)


def worth(bundle):
    return sum(own["values"].get(good, 0) for good in bundle)


def envy_ender(mine, theirs):
    excess = worth(theirs) - worth(mine)
    goods = [good for good in theirs if worth([good]) >= excess > 0]
    return next(iter(goods + [chore for chore in mine if -worth([chore]) >= excess > 0]), None)


def levels(values):
    return [sum(other < value for other in values) for value in values]


MOVES = {
    "pick": lambda q: max(q["goods"], key=lambda good: worth([good])),
    "rank": lambda q: levels([worth(bundle) for bundle in q["bundles"]]),
    "reveal": lambda q: own,
    "declare": lambda q: True,
    "quote": lambda q: [worth(bundle) for bundle in q["bundles"]],
    "appraise": lambda q: {
        "values": [worth(bundle) for bundle in q["bundles"]],
        "whole": worth(q["goods"]),
        "without": [envy_ender(q["bundles"][q["own"]], bundle) for bundle in q["bundles"]],
    },
}
for query in map(json.loads, sys.stdin):
    print(json.dumps({"value": MOVES[query["type"]](query)}, default=float), flush=True)
