"""A fractional, envy-free way to give out pieces, in which at most n(n - 1) of them are shared.

A linear program looks for one that leaves every player room to spare, since that is what lets the
shared pieces be given out whole. Among players who are nearly alike its tolerances can be too
coarse. Then we walk to a vertex from the assignment in hand, along directions that change nobody's
envy at all, which cannot fail and loses only rounding.
"""

import numpy as np

from fairwire.solver.programs.cover import Array
from fairwire.solver.programs.highs import Simplex

Shares = list[list[tuple[int, float]]]  # for each piece, its holders' seats and fractions

_ROOM = 0.25  # of a fair share of what is open; a lead of more than this earns nothing further
_WELFARE = 0.05  # how much a player's own value counts beside that lead
_SECONDS = 20.0
_HARMLESS = 1e-10  # envy that the program's rounding may leave


def few_shared(values: list[list[float]], leads: list[list[float]], shares: Shares) -> Shares:
    """`values[piece][i]`; `leads[i][j]` is by how much i prefers her settled pieces to j's."""
    worth, lead = np.array(values), np.array(leads)
    held = np.zeros_like(worth)
    for piece, holders in enumerate(shares):
        for seat, fraction in holders:
            held[piece, seat] = fraction
    envy, players = _envy(worth, lead, held), worth.shape[1]
    found = _roomiest(worth, lead + envy)
    if found is None or _envy(worth, lead, found) > max(envy, _HARMLESS):
        found = held
    if np.count_nonzero(found) - len(found) > players * (players - 1):
        found = _vertex(worth, found)
    return [[(int(seat), float(row[seat])) for seat in np.flatnonzero(row)] for row in found]


def _envy(worth: Array, lead: Array, held: Array) -> float:
    seen = worth.T @ held
    return float(-(lead + seen.diagonal()[:, None] - seen).min())


def _effects(worth: Array, pieces: Array, seats: Array) -> tuple[Array, Array, Array]:
    """How giving each piece to its seat changes each lead: the gift, row i * n + j, by what."""
    players = worth.shape[1]
    others = (seats[:, None] + np.arange(1, players)) % players
    rows = np.hstack([seats[:, None] * players + others, others * players + seats[:, None]])
    gains = np.repeat(worth[pieces, seats][:, None], players - 1, axis=1)
    changes = np.hstack([gains, -worth[pieces[:, None], others]])
    return np.repeat(np.arange(len(pieces)), rows.shape[1]), rows.ravel(), changes.ravel()


def _roomiest(worth: Array, lead: Array) -> Array | None:
    count, players = worth.shape
    pairs, whole = players * players, np.maximum(worth.sum(axis=0), 1e-30)
    scaled, floors = worth / whole, np.maximum(-lead / whole[:, None], -2).ravel()
    program = Simplex(
        np.append(floors, np.ones(count)),
        np.append(np.full(pairs, np.inf), np.ones(count)),
        primal_feasibility_tolerance=1e-10,
        small_matrix_value=1e-12,
    )
    pieces, seats = np.divmod(np.arange(worth.size), players)
    gifts, rows, changes = _effects(scaled, pieces, seats)
    gifts, rows = np.append(gifts, np.arange(worth.size)), np.append(rows, pairs + pieces)
    changes, order = np.append(changes, np.ones(worth.size)), np.argsort(gifts, kind="stable")
    bounds = np.zeros(worth.size), np.ones(worth.size)
    program.add(_WELFARE * scaled.ravel(), *bounds, (gifts[order], rows[order], changes[order]))
    each = np.arange(pairs)
    room = np.zeros(pairs), np.full(pairs, _ROOM / players)
    program.add(np.ones(pairs), *room, (each, each, -np.ones(pairs)))
    if (solved := program.solve(_SECONDS)) is None:
        return None
    held = solved[0][: worth.size].reshape(worth.shape)
    held[held < 1e-13] = 0
    return np.asarray(held / held.sum(axis=1, keepdims=True))


def _vertex(worth: Array, held: Array) -> Array:
    """Any n(n - 1) + 1 shifts between two holders have a blend that changes no lead."""
    held, players = held.copy(), worth.shape[1]
    most, scaled = players * (players - 1), worth / np.maximum(worth.sum(axis=0), 1e-30)
    while np.count_nonzero(held) - len(held) > most:
        largest = held.argmax(axis=1)
        pieces, seats = np.nonzero((held > 0) & (np.arange(players) != largest[:, None]))
        pieces, seats = pieces[: 2 * most], seats[: 2 * most]
        shifts = np.zeros((len(pieces), players * players))
        for sign, to in ((1, seats), (-1, largest[pieces])):
            gifts, rows, changes = _effects(scaled, pieces, to)
            shifts[gifts, rows] += sign * changes
        shifts = np.delete(shifts, np.arange(players) * (players + 1), axis=1)
        blends = np.linalg.qr(shifts, mode="complete")[0][:, most:].T
        # As changes of fractions: of those that a shift goes to, and then of those it comes from.
        givers, place = np.unique(pieces, return_inverse=True)
        taken = np.zeros((len(givers), len(blends)))
        np.add.at(taken, place, -blends.T)
        where = np.append(pieces, givers), np.append(seats, largest[givers])
        held[where] = _walked(held[where], np.hstack([blends, taken.T]))
    return np.asarray(held / held.sum(axis=1, keepdims=True))


def _walked(fractions: Array, directions: Array) -> Array:
    """Each direction is followed until a fraction is 0, and the rest are made to keep it so."""
    while len(directions):
        way = directions[0]
        falling = np.flatnonzero(way < -1e-14 * abs(way).max())
        spent = falling[(fractions[falling] / -way[falling]).argmin()]
        fractions = np.maximum(fractions - fractions[spent] / way[spent] * way, 0)
        fractions[spent] = 0
        mirror = directions[:, spent].copy()  # a reflection, unlike elimination, swells no error
        mirror[0] -= np.linalg.norm(mirror)
        directions = (directions - np.outer(mirror, 2 * mirror @ directions / (mirror @ mirror)))[
            1:
        ]
        directions[:, spent] = 0
    return fractions
