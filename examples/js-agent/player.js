import { respondToTick } from "./cake-moves.js";
import { checkRequest, hasRunAndId, isEntry, isTick, WireError } from "./messages.js";
import { Negotiation } from "./negotiation.js";
import { Run } from "./run.js";

// A referee that crashes never sends `end`. A live one invites again on `unknown-run` (3.8).
const MAX_RUNS = 1024;

/** Keeps runs apart, and decides who may ask what. `moves` is capability → query → function. */
export class Player {
  #runs = new Map();

  constructor(link, valuation, moves) {
    Object.assign(this, { link, valuation, moves, supports: Object.keys(moves) });
  }

  async onInbox(sender, message) {
    if (!hasRunAndId(message)) return;
    const { type, run, id } = message;
    if (type === "answer" || type === "error") return this.#runs.get(run)?.onReply(sender, message);
    try {
      const value = (await this.#answer(sender, message)) ?? null;
      this.link.send(sender, { type: "answer", run, id, value });
    } catch (error) {
      const expected = error instanceof WireError;
      if (!expected) console.error(error);
      const code = expected ? error.code : "failed";
      this.link.send(sender, { type: "error", run, id, code, detail: error.message });
    }
  }

  onBroadcast(sender, message) {
    const run = this.#runs.get(message.run);
    if (run?.referee !== sender) return;
    if (isEntry(message)) run.negotiation?.onEntry(message);
    if (isTick(message) && this.moves.knives) {
      const hand = this.respond(message);
      if (hand) run.tellReferee(hand);
    }
  }

  /** This and the next are where a player who is a person differs. */
  respond(tick) {
    return respondToTick(this.moves.knives, tick);
  }

  negotiate(run) {
    return new Negotiation(run, this.valuation);
  }

  #answer(sender, request) {
    const capability = checkRequest(request, this.supports);
    const { type, id } = request;
    const run = this.#runs.get(request.run);
    if (type === "quote" || type === "propose") return this.#answerPeer(run, sender, request);
    if (run && run.referee !== sender) throw new WireError("refused", "you are not the referee");
    if (type === "invite") return this.#join(sender, request);
    if (type === "end") return run && this.#leave(run);
    if (!run) throw new WireError("unknown-run", "I was not invited");
    if (type === "poll") return run.negotiation.onPoll(request);
    return run.answerOnce(sender, id, () => this.moves[capability][type](request));
  }

  #answerPeer(run, sender, request) {
    const negotiation = run?.negotiation;
    if (!negotiation?.players) throw new WireError("unknown-run", "I have had no poll yet");
    if (!negotiation.players.includes(sender)) throw new WireError("refused", "you do not play");
    return run.answerOnce(sender, request.id, () =>
      request.type === "quote"
        ? request.bundles.map((bundle) => this.valuation.value(bundle))
        : negotiation.onPropose(request.terms),
    );
  }

  #join(referee, { run: id, needs }) {
    const lacking = needs.find((need) => !this.supports.includes(need));
    if (lacking !== undefined) throw new WireError("unsupported", `I do not support ${lacking}`);
    if (needs.includes("knives") || needs.includes("negotiation")) this.link.follow(id, referee);
    if (this.#runs.has(id)) return;
    if (this.#runs.size >= MAX_RUNS) this.#leave(this.#runs.values().next().value);
    const run = new Run(this.link, id, referee);
    if (this.moves.negotiation) run.negotiation = this.negotiate(run);
    this.#runs.set(id, run);
  }

  #leave(run) {
    run.end();
    run.negotiation?.end();
    this.link.unfollow(run.id, run.referee);
    this.#runs.delete(run.id);
  }
}
