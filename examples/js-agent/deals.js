import { without } from "./goods-moves.js";
import { sameSet } from "./terms.js";

// Past this many ways to divide a group's goods, the search leaves the group out.
const MAX_DIVISIONS = 2 ** 14;

/** Stands for deals that were not listed, so that the search does not claim to have seen all. */
export const TOO_MANY = Symbol("too many deals");

/**
 * The five kinds, in order. Each yields the deals that are `me`'s to find, as lists of
 * [party, bundle after] with `me` first. `later` are those of `peers` who sit after her.
 */
export const KINDS = [
  function* oneGood({ me, peers, bundles }) {
    for (const peer of peers) {
      for (const good of bundles.get(me)) {
        yield [[me, without(bundles.get(me), good)], [peer, [...bundles.get(peer), good]]];
      }
    }
  },

  function* cluster({ me, peers, bundles }) {
    for (const peer of peers) {
      if (2 ** bundles.get(me).length > MAX_DIVISIONS) return yield TOO_MANY;
      for (const [kept, gift] of divisions(bundles.get(me), 2)) {
        if (gift.length > 1) yield [[me, kept], [peer, [...bundles.get(peer), ...gift]]];
      }
    }
  },

  function* swap({ me, later, bundles }) {
    const exchange = (party, out, into) => [party, [...without(bundles.get(party), out), into]];
    for (const peer of later) {
      for (const mine of bundles.get(me)) {
        for (const hers of bundles.get(peer)) {
          yield [exchange(me, mine, hers), exchange(peer, hers, mine)];
        }
      }
    }
  },

  function* bilateral({ me, later, bundles }) {
    for (const peer of later) yield* reshuffles([me, peer], bundles, 2);
  },

  function* multilateral({ me, later, bundles }) {
    if (later.length > 1) yield* reshuffles([me, ...later], bundles, 3);
  },
];

function* reshuffles(group, bundles, leastParties) {
  const goods = group.flatMap((player) => bundles.get(player));
  if (group.length ** goods.length > MAX_DIVISIONS) return yield TOO_MANY;
  for (const division of divisions(goods, group.length)) {
    const deal = group
      .map((player, seat) => [player, division[seat]])
      .filter(([player, after]) => !sameSet(after, bundles.get(player)));
    if (deal.length >= leastParties && deal[0][0] === group[0]) yield deal;
  }
}

function* divisions(goods, ways) {
  for (let code = 0; code < ways ** goods.length; code++) {
    const parts = Array.from({ length: ways }, () => []);
    goods.forEach((good, digit) => parts[Math.floor(code / ways ** digit) % ways].push(good));
    yield parts;
  }
}
