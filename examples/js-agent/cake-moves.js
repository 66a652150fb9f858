import { sum } from "./cake-valuation.js";

// Keeps rounding from breaking a tie, and is far inside the 1e-9 that honesty allows.
const TIE = 1e-14;

export function cakeMoves(cake) {
  const mark = ({ piece, share }) => cake.pointAt(piece, share * cake.value(piece));
  const bestFirst = (pieces) =>
    pieces
      .map((piece, index) => ({ index, value: cake.value(piece) }))
      .sort((a, b) => b.value - a.value);

  return {
    mark,
    cut: ({ piece, parts }) =>
      Array.from({ length: parts - 1 }, (_, i) => mark({ piece, share: (i + 1) / parts })),
    choose: ({ pieces }) => bestFirst(pieces)[0].index,
    evaluate: ({ pieces }) => pieces.map((piece) => cake.value(piece)),

    label({ pieces, share, count }) {
      const ranked = bestFirst(pieces);
      const fair = share * sum(ranked.map(({ value }) => value));
      const bad = ranked.filter(({ value }) => value < fair - TIE);
      return bad.length < count ? [] : bad.slice(-count).map(({ index }) => index);
    },

    diminish({ piece, whole, share, keep }) {
      const fair = share * cake.value(whole);
      const excess = cake.value(piece) - fair;
      return excess <= TIE ? null : cake.pointAt(piece, keep === "left" ? fair : excess);
    },

    trim({ pieces }) {
      const [best, second] = bestFirst(pieces);
      if (best.value - second.value <= TIE) return null;
      return { index: best.index, point: cake.pointAt(pieces[best.index], second.value) };
    },
  };
}

export function knifeMoves(cake) {
  return {
    stop({ piece, share, knife }) {
      const worth = share * cake.value(piece);
      if (knife < piece[0][0] || cake.value(piece, knife) < worth - TIE) return null;
      return Math.min(knife, cake.pointAt(piece, worth));
    },
    halve: ({ knives }) => knives.map((k) => cake.pointAt([[k, 1]], cake.between(k, 1) / 2)),
    call: ({ cuts }) =>
      cuts.map(([k, m]) => cake.between(0, k) >= Math.max(cake.between(k, m), cake.between(m, 1))),
  };
}

/** The `hand` for a tick, or null if none is due. */
export function respondToTick(moves, { number, rule, knife, start = 0, share = 0, cuts, ack }) {
  if (rule === "halve") {
    const stop = cuts ? moves.call({ cuts: [cuts] })[0] : false;
    return { type: "hand", number, stop, knife: moves.halve({ knives: [knife] })[0] };
  }
  const stop = moves.stop({ piece: [[start, 1]], share, knife }) !== null;
  return stop || ack ? { type: "hand", number, stop } : null;
}
