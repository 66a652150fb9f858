// Calling stop on a moving knife. If she missed part of its way, she is asked about that part.

import { cakePicture, outside, pin, stretch } from "./cake.js";
import { button, heading, percent } from "./parts.js";
import { handles } from "./questions.js";

export const briefing = (protocol, done) => [
  "A knife is about to move",
  el("p", {}, "It goes from left to right. Whoever first presses Stop gets the piece to its left."),
  el("p", {}, protocol === "stromquist"
    ? "The rest is then cut in two for the others; your device holds your own knife for that. Press Stop as soon as the left piece is as good as each of those two. That takes only a few seconds, and if you wait longer, you may end up envious."
    : "Press Stop as soon as that piece is a fair share to you. If you wait longer, somebody else may take more than a fair share."),
  button("I am watching", () => done(true), "main block"),
];

export class Knife {
  #seat;
  #player;
  #honest;
  #shown; // the sweep that is on the board
  #at = 0;

  constructor(seat, player, honest) {
    [this.#seat, this.#player, this.#honest] = [seat, player, honest];
  }

  /** What she has done in the sweep that began at `start`: how far she has watched, and her call. */
  #sweep(start) {
    return (this.#seat.kept.moves[`sweep from ${start}`] ??= { seen: start });
  }

  respond({ number, rule, knife, start = 0, share = 0, cuts, ack }) {
    const sweep = this.#sweep(start);
    const out = rule === "share" && this.#hasPiece(start);
    if (!out) {
      if (!document.hidden && knife - sweep.seen <= 3.5 * this.#seat.view.about.step) sweep.seen = Math.max(sweep.seen, knife);
      this.#draw({ rule, knife, start, share, cuts }, sweep);
    }
    const stop = sweep.called !== undefined;
    if (rule === "halve") return { type: "hand", number, stop, knife: this.#honest.halve({ knives: [knife] })[0] };
    return stop || ack ? { type: "hand", number, stop } : null;
  }

  async stop({ piece, share, knife }) {
    const called = await this.#settled(piece[0][0], knife, this.#honest.stop({ piece, share, knife }));
    return called !== undefined && called <= knife ? called : null;
  }

  async call({ cuts }) {
    const honest = cuts[this.#honest.call({ cuts }).indexOf(true)]?.[0] ?? null;
    const called = await this.#settled(0, Math.max(0, ...cuts.map(([knife]) => knife)), honest);
    return cuts.map(([knife]) => knife >= called);
  }

  // A sweep begins where the last piece ended. If two called at that very point, one is still in,
  // and is asked about the sweep afterwards.
  #hasPiece(start) {
    const sweeps = Object.entries(this.#seat.kept.moves).filter(([key]) => key.startsWith("sweep"));
    const starts = sweeps.map(([key]) => Number(key.split(" ").at(-1))).filter((each) => each <= start);
    return sweeps.some(([, { called }]) => called > 0 && starts.includes(called) && called <= start);
  }

  async #settled(start, knife, honest) {
    const sweep = this.#sweep(start);
    this.#shown = undefined;
    fill(this.#player.board);
    if (sweep.called === undefined && (sweep.seen < knife || knife === 1) && !(sweep.declined >= knife)) {
      const from = knife === 1 && sweep.seen === 1 ? start : sweep.seen;
      const point = await this.#player.ask({ start, knife }, (done) => this.#missed(start, [from, knife], honest, done));
      Object.assign(sweep, { seen: knife, declined: knife, called: point ?? undefined });
    }
    this.#seat.save();
    return sweep.called;
  }

  #missed(start, limits, honest, done) {
    const { valuation } = this.#player;
    const knife = handles({ source: this.#seat.kept.source }, limits, 1, ([point]) => ({
      overlays: [outside([[[start, 1]]]), stretch("piece", [start, point])],
      words: `The piece on the left is ${percent(valuation.between(start, point))} of the cake to you.`,
    }));
    const said = el("p", { role: "status", class: "good" });
    const show = () => fill(said, honest === null ? "Not yet." : (knife.set([Math.max(honest, limits[0])]), "Call stop there."));
    return [
      "Would you have called stop?",
      el("p", {}, limits[1] === 1 ? "The knife has reached the end." : "The knife moved on while you were not watching."),
      knife.node,
      button("Stop here", () => done(knife.points[0]), "main block"),
      button("Not yet", () => done(null), "block"),
      button("Show the honest move", show, "quiet"),
      said,
    ];
  }

  #draw({ rule, knife, start, share, cuts }, sweep) {
    this.#at = knife;
    if (this.#shown?.sweep !== sweep) {
      const call = () => {
        sweep.called ??= this.#at;
        this.#seat.save();
        Object.assign(stop, { disabled: true, textContent: "You have called" });
      };
      const stop = button("Stop!", call, "stop block");
      const hint = button("Show the honest move", () => (this.#shown.hinting = true), "quiet");
      this.#shown = { sweep, picture: cakePicture(this.#seat.kept.source, "The cake and the moving knife"), words: el("p") };
      const title = heading("Call stop when you want the piece on the left");
      fill(this.#player.board, el("section", { class: "turn" }, title, this.#shown.picture.node, this.#shown.words, stop, hint));
      stop.focus();
    }
    const { valuation } = this.#player;
    const due = rule === "share" ? share * valuation.between(start, 1) : cuts && Math.max(valuation.between(...cuts), valuation.between(cuts[1], 1));
    const left = valuation.between(start, knife);
    const { picture, words, hinting } = this.#shown;
    const honest = hinting && rule === "share" && this.#honest.stop({ piece: [[start, 1]], share, knife: 1 });
    picture.draw(outside([[[start, 1]]]), stretch("piece", [start, knife], "left"), cuts && [stretch("piece", [knife, Math.max(cuts[1], knife)], "middle"), stretch("piece", [Math.max(cuts[1], knife), 1], "right")], honest && pin("hint", honest), pin("handle", knife));
    const rival = due ? ` ${rule === "share" ? "A fair share is" : "The better of the two pieces to its right is"} ${percent(due)}.` : "";
    fill(words, `The left piece is ${percent(left)} of the cake to you.${rival}`, hinting && el("b", { class: "good" }, due && left >= due ? " Call now." : " Not yet."));
  }
}
