import { sum } from "./cake-valuation.js";

// Quotes are floats, so a smaller surplus than this part of the values may be mere rounding.
const ROUNDING = 1e-13;

/** A party's own test. `floor` is the least value that any party has before. */
export const RATIONALITIES = {
  individual: ({ gain, payment }) => gain > payment,
  cooperative: ({ gain, payment }) => payment === 0 && gain >= 0,
  equitable: ({ after, payment, floor }) => payment === 0 && after > floor,
};

export const bundleKey = (bundle) => JSON.stringify(bundle.toSorted());
export const sameSet = (a, b) => bundleKey(a) === bundleKey(b);

export function isSound({ before, after, payments }) {
  const parties = Object.keys(before);
  const goods = Object.values(before).flat();
  return (
    parties.length >= 2 &&
    sameSet(parties, Object.keys(after)) &&
    sameSet(parties, Object.keys(payments)) &&
    parties.every((party) => !sameSet(before[party], after[party])) &&
    new Set(goods).size === goods.length &&
    sameSet(goods, Object.values(after).flat()) &&
    Object.values(payments).reduce((total, x) => total + exactly(x), 0n) === 0n
  );
}

// Every float is a whole multiple of 2^-1074, so these add up without rounding.
function exactly(float) {
  let shift = 1074n;
  for (; !Number.isInteger(float); shift--) float *= 2;
  return BigInt(float) << shift;
}

/**
 * `values` holds each party's {before, after}, the proposer's first. Returns what the deal
 * achieves and each party's payment, or null if it is not worth proposing.
 */
export function price(values, rationality, split) {
  const gains = values.map(({ before, after }) => after - before);
  const surplus = sum(gains);
  const free = values.map(() => 0);
  if (rationality === "cooperative") {
    // A deal that helps nobody passes too, but could be made back and forth for ever.
    return surplus > 0 && gains.every((gain) => gain >= 0) ? { merit: surplus, pays: free } : null;
  }
  if (rationality === "equitable") {
    const least = (moment) => Math.min(...values.map((value) => value[moment]));
    const merit = least("after") - least("before");
    return merit > 0 ? { merit, pays: free } : null;
  }
  const scale = Math.max(...values.flatMap(({ before, after }) => [before, after]).map(Math.abs));
  if (surplus <= ROUNDING * scale) return null;
  const each = split === "proposer" ? surplus / 2 / (values.length - 1) : surplus / values.length;
  // On a binary grid, the payments add up to exactly 0.
  const grid = 2 ** (Math.ceil(Math.log2(scale)) - 48);
  const others = gains.slice(1).map((gain) => Math.floor((gain - each) / grid) * grid);
  return { merit: surplus, pays: [-sum(others), ...others] };
}
