// Each query as a question to a person. The controls allow legal answers only.

import { cakePicture, leftOf, outside, pin, rightOf, stretch } from "./cake.js";
import { button, listed, option, percent } from "./parts.js";

const letter = (at) => (at < 26 ? String.fromCharCode(65 + at) : String(at + 1));
const span = (piece) => [piece[0][0], piece.at(-1)[1]];
const outlined = (pieces, names) => pieces.flatMap((piece, at) => piece.map((each) => stretch("piece", each, names?.[at] ?? letter(at))));

function fraction(share) {
  const bottom = Array.from({ length: 100 }, (_, n) => n + 1).find((n) => Math.abs(share * n - Math.round(share * n)) < 1e-9);
  return bottom ? `${Math.round(share * bottom)}/${bottom}` : percent(share);
}

function hint(show) {
  const said = el("p", { role: "status", class: "good" });
  return [button("Show the honest move", () => fill(said, show()), "quiet"), said];
}

/** Points from left to right within `limits`, moved by dragging on the cake or by a slider each. */
export function handles({ source }, limits, count, describe) {
  const picture = cakePicture(source, "The cake, with your taste as bars");
  const reading = el("p", { role: "status" });
  const state = { points: [], limits };
  const sliders = Array.from({ length: count }, (_, at) =>
    el("input", { type: "range", min: 0, max: 1000, "aria-label": count > 1 ? `Cut ${at + 1}` : "Where", oninput: ({ target }) => move(at, target.value / 1000) }),
  );
  function move(at, point) {
    const [low, high] = [state.points[at - 1] ?? state.limits[0], state.points[at + 1] ?? state.limits[1]];
    state.set(state.points.map((old, n) => (n === at ? Math.min(Math.max(point, low), high) : old)));
  }
  state.set = (points) => {
    state.points = points;
    const { overlays, words } = describe(points);
    picture.draw(overlays, points.map((point) => pin("handle", point)));
    fill(reading, words);
    sliders.forEach((slider, at) => Object.assign(slider, { value: 1000 * points[at], ariaValueText: `${percent(points[at])} along` }));
  };
  state.reset = (to) => {
    state.limits = to;
    state.set(sliders.map((_, at) => to[0] + ((to[1] - to[0]) * (at + 1)) / (count + 1)));
  };
  let held = 0;
  const where = ({ clientX }) => (clientX - picture.bar.getBoundingClientRect().left) / picture.bar.clientWidth;
  picture.bar.classList.add("draggable");
  picture.bar.onpointerdown = (event) => {
    const distances = state.points.map((point) => Math.abs(point - where(event)));
    held = distances.indexOf(Math.min(...distances));
    picture.bar.setPointerCapture(event.pointerId);
    move(held, where(event));
  };
  picture.bar.onpointermove = (event) => event.buttons && move(held, where(event));
  state.reset(limits);
  return Object.assign(state, { node: [picture.node, el("div", {}, sliders), reading] });
}

function stillPicture({ source }, pieces) {
  const picture = cakePicture(source, "The pieces, with your taste as bars");
  picture.draw(outside(pieces), outlined(pieces));
  return picture.node;
}

const worthOf = ({ valuation }, piece) => percent(valuation.value(piece));
const pieceLabel = (context, piece, at) => `Piece ${letter(at)}: ${worthOf(context, piece)} of the cake to you`;

export const QUESTIONS = {
  mark({ piece, share }, honest, done, context) {
    const part = (point) => context.valuation.value(piece, point) / (context.valuation.value(piece) || 1);
    const knife = handles(context, span(piece), 1, ([point]) => ({
      overlays: [outside([piece]), outlined([leftOf(piece, point)], [""])],
      words: `To you, the part on the left is ${percent(part(point))} of what is being divided.`,
    }));
    return [
      `Mark off ${fraction(share)} on the left`,
      el("p", {}, "Drag the mark to where you would be content with either side."),
      knife.node,
      button("Mark here", () => done(knife.points[0]), "main block"),
      hint(() => (knife.set([honest]), "The mark is now exactly there.")),
    ];
  },

  cut({ piece, parts }, honest, done, context) {
    const knives = handles(context, span(piece), parts - 1, (points) => {
      const pieces = [0, ...points].map((start, at) => leftOf(rightOf(piece, start), points[at] ?? 1));
      return { overlays: [outside([piece]), outlined(pieces)], words: `To you: ${listed(pieces.map((each, at) => `${letter(at)} is ${worthOf(context, each)}`))}.` };
    });
    return [
      `Cut ${span(piece)[1] - span(piece)[0] < 1 ? "this part" : "the cake"} into ${parts} pieces`,
      el("p", {}, "Drag the cuts. You will choose last, so make the pieces equal to you."),
      knives.node,
      button("Cut here", () => done(knives.points), "main block"),
      hint(() => (knives.set(honest), "The pieces are now exactly equal to you.")),
    ];
  },

  choose: ({ pieces }, honest, done, context) => [
    "Choose a piece",
    stillPicture(context, pieces),
    pieces.map((piece, at) => button(pieceLabel(context, piece, at), () => done(at), "block")),
    hint(() => `Piece ${letter(honest)} is the best to you.`),
  ],

  label({ pieces, count }, honest, done, context) {
    const bad = new Set();
    const send = button(count > 1 ? `These ${count} are too small` : "This one is too small", () => done([...bad]), "main block", { disabled: "" });
    const toggle = (at) => () => {
      if (!bad.delete(at)) bad.add(at);
      send.disabled = bad.size !== count;
    };
    return [
      count > 1 ? `Are ${count} of these too small?` : "Is one of these too small?",
      stillPicture(context, pieces),
      pieces.map((piece, at) => option("checkbox", "bad", pieceLabel(context, piece, at), "", false, toggle(at))),
      send,
      button("No, I pass", () => done([]), "block"),
      hint(() => (honest.length ? `Call ${listed(honest.map(letter))} too small.` : "Pass: enough of them are large enough.")),
    ];
  },

  diminish({ piece, whole, share, keep }, honest, done, context) {
    const knife = handles(context, span(piece), 1, ([point]) => {
      const kept = (keep === "left" ? leftOf : rightOf)(piece, point);
      const due = percent(share * context.valuation.value(whole));
      return {
        overlays: [outside([piece]), outlined([kept], ["kept"])],
        words: `The piece is ${worthOf(context, piece)} to you, and trimmed ${worthOf(context, kept)}. A fair share is ${due}.`,
      };
    });
    return [
      "Trim this piece, or let it pass",
      el("p", {}, "The last person to trim it must take it."),
      knife.node,
      button("Trim here", () => done(knife.points[0]), "main block"),
      button("Let it pass", () => done(null), "block"),
      hint(() => (honest === null ? "Let it pass: it is no more than a fair share." : (knife.set([honest]), "Trim it there."))),
    ];
  },

  trim({ pieces }, honest, done, context) {
    const real = [...pieces.keys()].filter((at) => pieces[at].length);
    let index = honest?.index ?? real[0];
    const knife = handles(context, span(pieces[index]), 1, ([point]) => {
      const after = pieces.map((piece, at) => (at === index ? leftOf(piece, point) : piece));
      return { overlays: [outside(after), outlined(after)], words: `After the trim: ${listed(after.map((each, at) => `${letter(at)} is ${worthOf(context, each)}`))}.` };
    });
    const select = (at) => ((index = at), knife.reset(span(pieces[at])));
    const choices = real.map((at) => option("radio", "trimmed", pieceLabel(context, pieces[at], at), "", at === index, () => select(at)));
    return [
      "Trim one piece, or pass",
      el("p", {}, "Someone chooses before you. Trim your best piece until it ties with your second best, and one of them will be left."),
      el("fieldset", { "aria-label": "The piece to trim" }, choices),
      knife.node,
      button("Trim here", () => done({ index, point: knife.points[0] }), "main block"),
      button("Pass", () => done(null), "block"),
      hint(() => {
        if (!honest) return "Pass: your two best pieces tie already.";
        choices[real.indexOf(honest.index)].querySelector("input").click();
        knife.set([honest.point]);
        return "Your two best pieces now tie exactly.";
      }),
    ];
  },

  pick: ({ bundle, goods }, honest, done) => [
    "Pick one",
    bundle.length > 0 && soft(`You have ${listed(bundle)}.`),
    goods.map((good) => button(good, () => done(good), "block")),
    hint(() => `By what you entered, ${honest} is best.`),
  ],
};
