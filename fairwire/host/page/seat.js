// A person's page: the terms, her values, the wait, her moves, and her result.

import { startAgent } from "./agent.js";
import { ByHand } from "./by-hand.js";
import { keep, recall } from "./memory.js";
import { outcome } from "./outcome.js";
import { button, complain, heading, listed, region, terms } from "./parts.js";
import { WAYS } from "./tastes.js";

function limits({ conditions }, name) {
  const counts = (table, noun) => table && `${noun}: ${listed(Object.entries(table).map(([good, count]) => `${count} in ${good}`))}.`;
  const most = entry(conditions.at_most, name);
  const words = [counts(conditions.seats, "Seats"), most !== undefined && `You get at most ${most}.`];
  return words.some(Boolean) && soft(words.filter(Boolean).join(" "));
}

export class Seat {
  #socket;
  #key;
  #player;
  #stage = el("div");
  #status = el("p", { role: "status" });
  /** Where questions and the knife appear. */
  desk = el("div");

  constructor(app, socket, { about, name }) {
    this.#socket = socket;
    this.#key = `${about.id}/${name}`;
    this.kept = recall(this.#key, { joined: about.in_class, drafts: {}, moves: {} });
    document.title = `${name} · Fairwire`;
    region(app, "seat", () => [el("h1", {}, about.title), soft(`You are ${name}.`), this.desk, this.#stage]);
    socket.listeners.open = () => this.#report();
  }

  save() {
    if (!keep(this.#key, this.kept)) complain("This browser keeps nothing, so do not reload the page");
  }

  update(view) {
    const first = !this.view;
    this.view = view;
    if (first) this.#report();
    this.#draw();
    this.#player?.redraw?.();
  }

  #report() {
    this.#socket.send({ do: "ready", ready: Boolean(this.kept.ready) });
    if (this.#player) this.#player.link.announce(this.#player.supports);
    else if (this.kept.ready) {
      const make = this.kept.byHand ? (...parts) => new ByHand(this, ...parts) : undefined;
      this.#player = startAgent(this.#socket, this.view.name, this.kept.source, make);
    }
  }

  #change(facts) {
    Object.assign(this.kept, facts);
    this.save();
    if (!this.kept.ready) {
      this.#player = undefined;
      delete this.#socket.listeners.channel;
    }
    if ("ready" in facts) this.#report();
    this.#draw();
  }

  #draw() {
    const { view, kept } = this;
    const replaced = view.replaced?.includes(view.name);
    const [name, draw] = view.result ? ["result", this.#result]
      : replaced ? ["replaced", this.#replaced]
      : !kept.joined ? ["terms", this.#terms]
      : !kept.ready ? ["values", this.#values]
      : [view.started ? "playing" : "waiting", this.#waiting];
    this.desk.hidden = name !== "playing";
    if (region(this.#stage, [name, kept.way, Boolean(kept.source)], () => draw.call(this)) && name !== "playing") {
      this.#stage.querySelector("h2").focus({ preventScroll: true });
      scrollTo(0, 0);
    }
    const others = (view.awaited ?? []).filter((each) => each !== view.name);
    const words = !view.started ? "Waiting for the host to start." : others.length ? `Waiting for ${listed(others)}.` : "";
    if (this.#status.textContent !== words) fill(this.#status, words);
  }

  #terms() {
    const { about, players, name } = this.view;
    const others = listed(players.filter((each) => each !== name));
    return el("section", {},
      heading(`You are dividing ${about.goods ? counted(about.goods.length, "thing") : "a cake"} with ${others || "nobody"}`),
      about.goods && el("p", {}, listed(about.goods)),
      terms(about),
      el("p", {}, "All else that you enter stays on this device. Everyone sees who gets what in the end."),
      button("Join", () => this.#change({ joined: true }), "main block"),
    );
  }

  #values() {
    const { about } = this.view;
    const way = this.kept.way ?? about.ways[0];
    const other = about.ways.find((each) => each !== way);
    const editor = WAYS[way].editor(about, this.kept.drafts[way], (draft) => {
      this.kept.drafts[way] = draft;
      this.save();
    });
    const ready = (byHand) => () => {
      const { source, problem } = editor.read();
      complain(problem);
      if (!problem) this.#change({ source, byHand, ready: true });
    };
    return [
      el("section", {},
        heading(WAYS[way].title(about)),
        limits(about, this.view.name),
        editor.node,
        other && button(WAYS[other].instead, () => this.#change({ way: other }), "quiet"),
      ),
      el("section", {},
        button(about.by_hand ? "Ready: make my moves for me" : "Ready", ready(false), "main block"),
        about.by_hand && button("Ready: I will make my own moves", ready(true), "block"),
        soft(`The host’s computer learns: ${about.reveals[0].toLowerCase()}${about.reveals.slice(1)}`),
      ),
    ];
  }

  #waiting() {
    const { started, players, name, about } = this.view;
    const company = about.in_class && started && `You play with ${listed(players.filter((each) => each !== name))}.`;
    return el("section", {},
      heading(!started ? "You are ready" : this.kept.byHand ? "It has begun" : "This device is making your moves"),
      company && el("p", {}, company),
      this.#status,
      soft("Your values are on this device only, so keep this page open. If you close it or your phone sleeps, the others wait until you are back."),
      !started && button("Change what I entered", () => this.#change({ ready: false })),
    );
  }

  #replaced() {
    return el("section", {}, heading("The host has gone on without you"), el("p", {}, "Your share will be shown here."));
  }

  #result() {
    const forget = () => {
      this.kept = { drafts: {}, moves: {} };
      keep(this.#key, undefined);
      this.#draw();
    };
    return [outcome(this.view, this.kept), this.kept.source && button("Remove my values from this device", forget, "quiet")];
  }
}
