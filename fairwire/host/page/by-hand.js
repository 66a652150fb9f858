// A player whose moves a person makes. What cannot be done by hand is answered from her values.

import { Player } from "./agent/player.js";
import { HandNegotiation } from "./dealing.js";
import { briefing, Knife } from "./knife.js";
import { heading } from "./parts.js";
import { QUESTIONS } from "./questions.js";

export class ByHand extends Player {
  #seat;
  #open = new Map(); // by what is asked, so that a restarted referee's question is the same one
  #busy = new Set();
  #prompt = el("div");
  #knife;
  #negotiation;

  constructor(seat, link, valuation, honest) {
    const moves = Object.fromEntries(Object.entries(honest).map(([name, each]) => [name, { ...each }]));
    super(link, valuation, moves);
    this.#seat = seat;
    this.board = el("div");
    fill(seat.desk, this.#prompt, this.board);
    const context = { source: seat.kept.source, valuation };
    for (const [name, each] of Object.entries(honest)) {
      for (const type of Object.keys(each).filter((it) => it in QUESTIONS)) {
        moves[name][type] = ({ run, id, ...query }) =>
          query.parts > 12 ? each[type](query) : this.ask(query, (done) => QUESTIONS[type](query, each[type](query), done, context));
      }
    }
    if (honest.knives) {
      this.#knife = new Knife(seat, this, honest.knives);
      Object.assign(moves.knives, { stop: (query) => this.#knife.stop(query), call: (query) => this.#knife.call(query) });
    }
    if (moves.negotiation) moves.negotiation.declare = () => false; // so that every kind of deal is open
  }

  /** A request is repeated for as long as she thinks, and is answered once. */
  async onInbox(sender, message) {
    const key = JSON.stringify([sender, message.type, message.run, message.id]);
    if (this.#busy.has(key)) return;
    this.#busy.add(key);
    // No knife moves until all have joined, so she joins when she has read how to play.
    if (message.type === "invite" && message.needs?.includes?.("knives")) {
      await this.ask({ briefing: true }, (done) => briefing(message.protocol, done));
    }
    await super.onInbox(sender, message);
    this.#busy.delete(key);
  }

  respond(tick) {
    return this.#knife.respond(tick);
  }

  negotiate(run) {
    this.#negotiation?.end();
    return (this.#negotiation = new HandNegotiation(run, this.valuation, this.#seat, this));
  }

  redraw() {
    this.#negotiation?.draw();
  }

  /** Her answer, which is kept before it is sent. `draw(done)` gives a title and the controls. */
  ask(about, draw) {
    const { moves } = this.#seat.kept;
    const key = JSON.stringify(about);
    if (key in moves) return moves[key];
    if (!this.#open.has(key)) {
      const question = { about, draw };
      question.answer = new Promise((resolve) => (question.resolve = resolve));
      this.#open.set(key, question);
      if (this.#open.size === 1) this.#showNext();
    }
    return this.#open.get(key).answer;
  }

  /** Answers false to the questions that no longer matter. */
  withdraw(isStale) {
    const [first] = this.#open.keys();
    for (const [key, { about, resolve }] of this.#open) if (isStale(about)) (this.#open.delete(key), resolve(false));
    if (!this.#open.has(first)) this.#showNext();
  }

  #showNext() {
    const [key, question] = [...this.#open][0] ?? [];
    if (!question) return fill(this.#prompt);
    const [title, ...content] = question.draw((value) => {
      this.#seat.kept.moves[key] = value;
      this.#seat.save();
      this.#open.delete(key);
      question.resolve(value);
      this.#showNext();
    });
    fill(this.#prompt, el("section", { class: "turn" }, el("p", { class: "eyebrow" }, "Your move"), heading(title), content));
    this.#prompt.querySelector("h2").focus();
  }
}
