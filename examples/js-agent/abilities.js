import { cakeMoves, knifeMoves } from "./cake-moves.js";
import { CakeValuation } from "./cake-valuation.js";
import { goodsMoves } from "./goods-moves.js";
import { GoodsValuation } from "./goods-valuation.js";
import { Ranking } from "./ranking.js";

/** From a valuation file's content: the valuation, and capability → query → the honest move. */
export function abilities(source) {
  if (CakeValuation.reads(source)) {
    const valuation = new CakeValuation(source);
    return { valuation, moves: { cake: cakeMoves(valuation), knives: knifeMoves(valuation) } };
  }
  if (source?.type === "ranking") {
    const ranking = new Ranking(source);
    const valuation = new GoodsValuation({ type: "additive", values: ranking.scores });
    const { pick, rank } = goodsMoves(valuation);
    const goods = { pick, rank, appraise: (query) => ranking.appraise(query) };
    return { valuation, moves: { goods, negotiation: { declare: () => false }, ordinal: {} } };
  }
  const valuation = new GoodsValuation(source);
  const negotiation = { declare: () => valuation.additive };
  return { valuation, moves: { goods: goodsMoves(valuation), negotiation } };
}
