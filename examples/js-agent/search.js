import { KINDS, TOO_MANY } from "./deals.js";
import { bundleKey, isSound, price } from "./terms.js";

// Keeps a quote well under the 1 MiB that a peer must read, and the agent responsive.
const BATCH_CHARACTERS = 100_000;

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The search for a deal against one state of the ledger. A new state gets a new search. */
export class Search {
  #negotiation;
  #kinds = 0;
  #searched = 0;
  #exhausted = 0;
  #busy = false;
  #cancelled = false;
  #isLive = () => !this.#cancelled;
  #sawAll = true;
  #expired = new Set();
  // Asking them again would cost a timeout or a refusal for every further deal.
  #unhelpful = new Set();

  constructor(negotiation) {
    const { run, players, absent, ledger, bundles } = negotiation;
    const present = (names) => names.filter((name) => name !== run.me && !absent.includes(name));
    const peers = present(players);
    const later = present(players.slice(players.indexOf(run.me)));
    this.#negotiation = negotiation;
    Object.assign(this, { run, ledger, bundles, me: run.me, peers, later });
  }

  cancel() {
    this.#cancelled = true;
  }

  /** Searches whichever of the first `kinds` are still to do, and then reports. */
  async open(kinds) {
    this.#kinds = Math.max(this.#kinds, kinds);
    if (this.#busy) return;
    this.#busy = true;
    while (this.#searched < this.#kinds) {
      for (const batch of this.#batches(KINDS[this.#searched](this))) {
        await this.#tryDeals(batch);
        if (this.#cancelled) return;
      }
      this.#searched++;
      if (this.#sawAll) this.#exhausted = this.#searched;
    }
    this.#busy = false;
    this.run.tellReferee({
      type: "report",
      ledger: this.ledger,
      searched: this.#searched,
      exhausted: this.#exhausted,
      expired: [...this.#expired],
    });
  }

  *#batches(deals) {
    let [batch, size] = [[], 0];
    for (const deal of deals) {
      if (deal === TOO_MANY) this.#sawAll = false;
      else if (this.#isFeasible(deal)) {
        batch.push(deal);
        size += JSON.stringify(deal).length;
      }
      if (size > BATCH_CHARACTERS) {
        yield batch;
        [batch, size] = [[], 0];
      }
    }
    if (batch.length > 0) yield batch;
  }

  async #tryDeals(deals) {
    const { rationality, payments } = this.#negotiation;
    const quotes = await this.#gatherQuotes(deals);
    const offers = deals
      .filter((deal) => this.#isFeasible(deal))
      .flatMap((deal) => {
        const values = deal.map(([party, after]) => ({
          before: quotes.get(party).get(bundleKey(this.bundles.get(party))),
          after: quotes.get(party).get(bundleKey(after)),
        }));
        const priced = price(values, rationality, payments);
        return priced ? [{ deal, ...priced }] : [];
      });
    for (const { deal, pays } of offers.sort((a, b) => b.merit - a.merit)) {
      // A deal exists, so this kind is not exhausted even if the proposal comes to nothing.
      this.#sawAll = false;
      if (!this.#cancelled && this.#isFeasible(deal)) await this.#propose(deal, pays);
    }
  }

  async #gatherQuotes(deals) {
    const wanted = new Map();
    for (const [party, after] of deals.flat()) {
      if (!wanted.has(party)) wanted.set(party, new Set([bundleKey(this.bundles.get(party))]));
      wanted.get(party).add(bundleKey(after));
    }
    const quotes = new Map();
    const gather = async ([party, keys]) => {
      const bundles = [...keys].map((key) => JSON.parse(key));
      const values = await this.#negotiation.quote(party, bundles, this.#isLive);
      if (values) quotes.set(party, new Map([...keys].map((key, i) => [key, values[i]])));
      else this.#giveUpOn(party);
    };
    await Promise.all([...wanted].map(gather));
    return quotes;
  }

  async #propose(deal, pays) {
    const { timeout } = this.#negotiation;
    const parties = deal.map(([party]) => party);
    const terms = {
      ledger: this.ledger,
      before: Object.fromEntries(parties.map((party) => [party, this.bundles.get(party)])),
      after: Object.fromEntries(deal),
      payments: Object.fromEntries(parties.map((party, i) => [party, pays[i]])),
    };
    // Rounding the payments can spoil a deal with a tiny surplus.
    if (!isSound(terms) || !(await this.#negotiation.isRational(terms))) return;
    const offer = async (party) => {
      const reply = await this.run.ask(party, { type: "propose", terms }, timeout, this.#isLive);
      if (!reply) this.#expired.add(party);
      if (reply?.value !== true) this.#giveUpOn(party);
    };
    await Promise.all(parties.slice(1).map(offer));
    if (this.#cancelled || !this.#isFeasible(deal)) return;
    const reply = await this.#negotiation.confirm(terms);
    // Noted or stale, a new ledger should follow and cancel this search. Reporting before it
    // comes could end the run with a deal still on its way.
    if (reply?.type === "answer") await sleep(Math.min(timeout * 1000, 2 ** 31 - 1));
    parties.slice(1).forEach((party) => this.#giveUpOn(party));
  }

  #isFeasible(deal) {
    return deal.every(([party]) => !this.#unhelpful.has(party));
  }

  #giveUpOn(party) {
    this.#unhelpful.add(party);
    this.#sawAll = false;
  }
}
