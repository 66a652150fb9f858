import { list, names, text } from "./messages.js";

/** Goods in order, best first. It decides by Borda scores, and never calls those its values. */
export class Ranking {
  #places;

  constructor({ order }) {
    if (!list((each) => text(each) || names(each), 1)(order)) throw new Error("order must list goods");
    this.#places = new Map(order.flatMap((level, at) => [level].flat().map((good) => [good, at])));
    this.scores = Object.fromEntries([...this.#places].map(([good, at]) => [good, order.length - at]));
  }

  /** The answer to `appraise`: zeros in place of values, and what the ranking says of each share. */
  appraise({ bundles, own, comparisons }) {
    const shares = comparisons?.length ? comparisons : bundles.map((bundle) => ({ bundle }));
    const mine = this.#placesOf(shares[own].bundle);
    const standings = shares.map(({ bundle, ratio = "1", most }) => {
      const theirs = this.#placesOf(bundle).slice(0, most ?? undefined);
      const [top, bottom = 1n] = ratio.split("/").map(BigInt);
      return {
        envy_free: grade(mine, theirs, top, bottom),
        ef1: grade(mine, theirs.slice(1), top, bottom),
      };
    });
    return { values: bundles.map(() => 0), whole: 0, without: bundles.map(() => null), standings };
  }

  #placesOf(bundle) {
    const ranked = bundle.filter((good) => this.#places.has(good));
    return ranked.map((good) => this.#places.get(good)).sort((a, b) => a - b);
  }
}

function grade(mine, theirs, top, bottom) {
  const upTo = (places, place) => BigInt(places.filter((each) => each <= place).length);
  const leads = [...mine, ...theirs].map((at) => upTo(mine, at) * bottom - upTo(theirs, at) * top);
  if (leads.every((lead) => lead >= 0n)) return "necessarily";
  return leads.some((lead) => lead > 0n) ? "possibly" : "not";
}
