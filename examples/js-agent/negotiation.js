import { list, number, WireError } from "./messages.js";
import { Search } from "./search.js";
import { isSound, RATIONALITIES, sameSet } from "./terms.js";

/** Follows the referee's ledger, and judges proposals. */
export class Negotiation {
  ledger = -1;
  #search;

  constructor(run, valuation) {
    Object.assign(this, { run, valuation });
  }

  onPoll({ ledger, players, bundles, absent, kinds, rationality, payments, timeout }) {
    if (!Object.hasOwn(RATIONALITIES, rationality)) {
      throw new WireError("unsupported", "I do not know that rationality");
    }
    if (!players.includes(this.run.me)) throw new WireError("malformed", "I have no seat");
    // An old poll tells nothing, but 8.3 still wants the report again.
    if (ledger < this.ledger) return this.#open(1);
    const sameLedger = ledger === this.ledger;
    const changed = !sameLedger || !sameSet(absent, this.absent);
    Object.assign(this, { ledger, players, absent, rationality, payments, timeout });
    this.bundles = new Map(players.map((player, seat) => [player, bundles[seat]]));
    this.kinds = sameLedger ? Math.max(this.kinds, kinds) : kinds;
    if (changed) this.#restart();
    else this.#open(this.kinds);
  }

  onEntry({ ledger, bundles }) {
    if (!this.players || ledger !== this.ledger + 1) return;
    this.ledger = ledger;
    this.bundles = new Map([...this.bundles, ...Object.entries(bundles)]);
    this.kinds = 1;
    this.#restart();
  }

  async onPropose(terms) {
    const parties = Object.keys(terms.before);
    const accepted =
      isSound(terms) &&
      parties.includes(this.run.me) &&
      parties.every((party) => this.players.includes(party) && !this.absent.includes(party)) &&
      !this.isStale(terms) &&
      (await this.isRational(terms));
    if (accepted) this.confirm(terms);
    return accepted;
  }

  async isRational({ before, after, payments }) {
    const { me } = this.run;
    const gain = this.valuation.gain(before[me], after[me]);
    let floor = this.valuation.value(before[me]);
    // Whoever gains is above the floor already, and need not ask.
    if (this.rationality === "equitable" && gain <= 0) {
      const quotes = Object.entries(before).map(([party, bundle]) => this.quote(party, [bundle]));
      floor = Math.min(...(await Promise.all(quotes)).map((values) => values?.[0] ?? Infinity));
    }
    const outcome = { gain, floor, after: this.valuation.value(after[me]), payment: payments[me] };
    return RATIONALITIES[this.rationality](outcome);
  }

  /** A player's values for `bundles`, or null if she gives no proper answer in time. */
  async quote(player, bundles, wanted) {
    if (player === this.run.me) return bundles.map((bundle) => this.valuation.value(bundle));
    const reply = await this.run.ask(player, { type: "quote", bundles }, this.timeout, wanted);
    return list(number, bundles.length, bundles.length)(reply?.value) ? reply.value : null;
  }

  confirm(terms) {
    return this.run.ask(this.run.referee, { type: "confirm", terms }, this.timeout);
  }

  newSearch() {
    return new Search(this);
  }

  end() {
    this.#search?.cancel();
  }

  isStale({ ledger, before }) {
    // Terms from a later ledger than ours cannot be checked here, and are left to the referee.
    if (ledger > this.ledger) return false;
    return Object.entries(before).some(([party, held]) => !sameSet(held, this.bundles.get(party)));
  }

  #restart() {
    this.#search?.cancel();
    this.#search = this.newSearch();
    this.#open(this.kinds);
  }

  #open(kinds) {
    this.#search.open(kinds).catch(console.error);
  }
}
