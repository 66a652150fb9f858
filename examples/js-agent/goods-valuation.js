import { parseFormula } from "./formula.js";
import { list, mapOf, names, number, record, text } from "./messages.js";

const total = (terms) => terms.reduce((sum, { units }) => sum + units, 0n);
const larger = (a, b) => (a > b ? a : b);
const highest = (terms) => terms.map(({ units }) => units).reduce(larger, 0n);

/** Every language is a list of terms that apply to a bundle or not, and a way to combine them. */
const LANGUAGES = {
  additive: ({ values }) => [additiveTerms(values), total],
  explicit: ({ bundles }) => [bundleTerms(bundles, { exactly: true }), total],
  xor: ({ bids }) => [bundleTerms(bids), highest],
  or: ({ bids }) => [bundleTerms(bids), bestPacking],
  "k-additive": ({ terms }) => [bundleTerms(terms), total],
  "weighted-goals": ({ goals }) => [goalTerms(goals), total],
};

export class GoodsValuation {
  #terms;
  #combine;
  #exponent;

  constructor(source) {
    if (!Object.hasOwn(LANGUAGES, source?.type)) throw new Error("unknown type of valuation");
    const [terms, combine] = LANGUAGES[source.type](source);
    // Sums are in whole units of a power of ten, because 0.1 + 0.2 must tie with 0.3.
    const decimals = terms.map(({ value }) => decimal(value));
    this.#exponent = decimals.reduce((least, { exponent }) => Math.min(least, exponent), 0);
    this.#terms = decimals.map(({ digits, exponent }, index) => {
      return { ...terms[index], index, units: digits * 10n ** BigInt(exponent - this.#exponent) };
    });
    this.#combine = combine;
    this.source = source;
    this.additive = source.type === "additive";
  }

  /** The exact worth of a bundle, as a BigInt, for comparing. */
  units(bundle) {
    const held = new Set(bundle);
    return this.#combine(this.#terms.filter(({ applies }) => applies(held)));
  }

  value(bundle) {
    return Number(`${this.units(bundle)}e${this.#exponent}`);
  }

  gain(before, after) {
    return Number(`${this.units(after) - this.units(before)}e${this.#exponent}`);
  }
}

function decimal(value) {
  const [mantissa, power] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

function additiveTerms(values) {
  if (!mapOf(number)(values)) throw new Error("values must map goods to numbers");
  return Object.entries(values).map(([good, value]) => ({ value, applies: (h) => h.has(good) }));
}

function bundleTerms(entries, { exactly = false } = {}) {
  if (!list(record({ goods: names, value: number }))(entries)) {
    throw new Error("expected a list of {goods, value}");
  }
  return entries.map(({ goods, value }) => {
    const { size } = new Set(goods);
    const applies = (held) => (!exactly || held.size === size) && goods.every((g) => held.has(g));
    return { goods, value, applies };
  });
}

function goalTerms(goals) {
  if (!list(record({ formula: text, weight: number }))(goals)) {
    throw new Error("goals must be a list of {formula, weight}");
  }
  return goals.map(({ formula, weight }) => ({ value: weight, applies: parseFormula(formula) }));
}

// Set packing is NP-hard. Remembering subproblems is enough for dozens of overlapping bids.
function bestPacking(bids, known = new Map()) {
  if (bids.length === 0) return 0n;
  const key = bids.map(({ index }) => index).join();
  if (!known.has(key)) {
    const [first, ...rest] = bids;
    const disjoint = rest.filter(({ goods }) => !goods.some((good) => first.goods.includes(good)));
    known.set(key, larger(first.units + bestPacking(disjoint, known), bestPacking(rest, known)));
  }
  return known.get(key);
}
