// Offering and accepting deals by hand. Quotes are still answered from her values.

import { Negotiation } from "./agent/negotiation.js";
import { amount, button, complain, heading, listed, option, region } from "./parts.js";

export class HandNegotiation extends Negotiation {
  #seat;
  #player;
  #holdings = el("div");
  #form = el("div");
  #news = el("p", { role: "status" });
  #offering = false;
  #ended = false;

  constructor(run, valuation, seat, player) {
    super(run, valuation);
    [this.#seat, this.#player] = [seat, player];
  }

  /** She is the search. Until she has finished, she holds the last kind of deal open. */
  newSearch() {
    this.#player.withdraw(({ terms }) => terms && this.isStale(terms));
    const { offer } = this.#seat.kept;
    if (offer && !this.#offering) this.#offer(offer);
    if (!this.#holdings.isConnected) fill(this.#player.board, this.#holdings, this.#form);
    this.draw();
    const open = async (kinds) => {
      const searched = this.#seat.kept.finished ? kinds : Math.min(kinds, this.#seat.view.about.widest - 1);
      this.run.tellReferee({ type: "report", ledger: this.ledger, searched, exhausted: 0 });
    };
    return { open, cancel() {} };
  }

  end() {
    this.#ended = true;
    this.#player.withdraw(() => true);
  }

  isRational(terms) {
    return this.#player.ask({ terms }, (done) => {
      const said = el("p", { role: "status", class: "good" });
      const advise = async () => fill(said, (await super.isRational(terms)) ? "Accept: it passes your own test." : "Refuse: it does not pass your own test.");
      const others = Object.keys(terms.after).filter((party) => party !== this.run.me);
      return [
        `An offer: a deal with ${listed(others.map((party) => this.#nameOf(party)))}`,
        el("p", { class: "headline" }, this.#inWords(terms)),
        this.#gainOf(terms),
        button("Accept", () => done(true), "main block"),
        button("Refuse", () => done(false), "block"),
        button("Show the honest move", advise, "quiet"),
        said,
      ];
    });
  }

  draw() {
    if (!this.players || this.#ended) return;
    const { me } = this.run;
    const rows = this.players.map((player) => [this.#nameOf(player), this.bundles.get(player).toSorted(), player === me]);
    region(this.#holdings, rows, () => el("section", {},
      heading("Who has what now"),
      rows.map(([name, bundle, mine]) => el("p", {}, el("b", {}, mine ? "You" : name, ": "), bundle.length ? listed(bundle) : "nothing")),
    ));
    const { offer, finished } = this.#seat.kept;
    region(this.#form, [rows, this.absent, offer, finished], () => el("section", {},
      heading("Make an offer"),
      offer ? this.#pending(offer) : !finished && this.#composer(),
      this.#news,
      option("checkbox", "finished", "I have no more offers to make", "The trading ends when everyone has said so.", Boolean(finished), () => this.#note({ finished: !finished })),
    ));
  }

  #note(facts) {
    Object.assign(this.#seat.kept, facts);
    this.#seat.save();
    this.draw();
  }

  #nameOf(address) {
    return this.#seat.view.addresses?.find(([, each]) => each === address)?.[0] ?? address;
  }

  #inWords({ before, after, payments }) {
    const { me } = this.run;
    const beyond = (some, others) => listed(some[me].filter((good) => !others[me].includes(good)));
    const [got, given, paid] = [beyond(after, before), beyond(before, after), payments[me]];
    const parts = [got && `get ${got}`, given && `give ${given}`, paid && `${paid > 0 ? "pay" : "receive"} ${amount(Math.abs(paid))}`];
    return `You ${listed(parts.filter(Boolean))}.`;
  }

  #gainOf({ before, after, payments }) {
    const { me } = this.run;
    if (this.#seat.kept.source.type === "ranking") return null;
    const gain = this.valuation.gain(before[me], after[me]) - payments[me];
    return el("p", {}, `By your values, that is a ${gain < 0 ? "loss" : "gain"} of ${amount(Math.abs(gain))}.`);
  }

  #pending(offer) {
    return [
      el("p", {}, this.#inWords(offer.terms), ` Waiting for ${this.#nameOf(offer.to)} to answer.`),
      button("Withdraw the offer", () => this.#note({ offer: undefined })),
    ];
  }

  #composer() {
    const { me } = this.run;
    const peers = this.players.filter((player) => player !== me && !this.absent.includes(player));
    const [goods, preview] = [el("div", { class: "stack" }), el("div", { role: "status" })];
    const select = el("select", { onchange: drawGoods.bind(this) }, peers.map((peer) => el("option", { value: peer }, this.#nameOf(peer))));
    const way = el("select", { "aria-label": "Who pays", onchange: () => show() }, el("option", { value: 1 }, "I pay"), el("option", { value: -1 }, "I receive"));
    const money = el("input", { type: "number", min: 0, step: "any", value: 0, inputmode: "decimal", "aria-label": "Amount", oninput: () => show() });
    const moved = new Set();
    const terms = () => {
      const to = select.value;
      const [mine, theirs] = [me, to].map((party) => this.bundles.get(party));
      const kept = (own, other) => [...own.filter((good) => !moved.has(good)), ...other.filter((good) => moved.has(good))];
      const pays = Number(way.value) * Number(money.value) || 0;
      const of = (first, second) => Object.fromEntries([[me, first], [to, second]]);
      return { ledger: this.ledger, before: of(mine, theirs), after: of(kept(mine, theirs), kept(theirs, mine)), payments: of(pays, 0 - pays) };
    };
    const show = () => fill(preview, moved.size > 0 && [el("b", {}, this.#inWords(terms())), this.#gainOf(terms())]);
    function drawGoods() {
      moved.clear();
      const boxes = (title, party) => this.bundles.get(party).length > 0 && el("fieldset", {}, el("legend", {}, title),
        this.bundles.get(party).map((good) => option("checkbox", title, good, "", false, () => (moved.delete(good) || moved.add(good), show()))));
      fill(goods, boxes("I give", me), boxes("I get", select.value));
      show();
    }
    const send = () => {
      const problem = !moved.size ? "Tick at least one thing" : !(money.value >= 0 && money.value <= 1e12) && "Put an amount of 0 or more";
      complain(problem);
      if (!problem) this.#offer({ to: select.value, terms: terms() });
    };
    if (!peers.length) return null;
    drawGoods.call(this);
    const withMoney = this.rationality === "individual";
    return [el("label", {}, el("b", {}, "To"), select), goods, withMoney && el("div", { class: "line" }, way, money), preview, button("Send the offer", send, "main block")];
  }

  async #offer(offer) {
    const { to, terms } = offer;
    const wanted = () => !this.#ended && this.#seat.kept.offer === offer && !this.isStale(terms);
    this.#offering = true;
    this.#note({ offer });
    fill(this.#news);
    const reply = await this.run.ask(to, { type: "propose", terms }, this.timeout, wanted);
    const accepted = reply?.value === true && wanted();
    if (accepted) await this.confirm(terms);
    this.#offering = false;
    if (this.#ended || this.#seat.kept.offer !== offer) return;
    fill(this.#news, accepted ? `${this.#nameOf(to)} accepted your offer.` : reply ? `${this.#nameOf(to)} refused your offer.` : "Your offer lapsed, because of another deal.");
    this.#note({ offer: undefined });
  }
}
