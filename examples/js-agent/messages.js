/** Thrown to reply with one of the wire's error codes. */
export class WireError extends Error {
  constructor(code, detail) {
    super(detail);
    this.code = code;
  }
}

export const text = (x) => typeof x === "string";
export const number = Number.isFinite;
export const list = (item, least = 0, most = Infinity) => (x) =>
  Array.isArray(x) && x.length >= least && x.length <= most && x.every((each) => item(each));
export const mapOf = (item) => (x) =>
  x != null && Object.getPrototypeOf(x) === Object.prototype && list(item)(Object.values(x));
export const record = (fields) => (x) => x != null && wrongField(fields, x) === undefined;
export const names = list(text);

const integer = (least, most = Infinity) => (x) =>
  Number.isSafeInteger(x) && x >= least && x <= most;
const oneOf = (...choices) => (x) => choices.includes(x);
const optional = (check) => (x, whole) => x === undefined || check(x, whole);
const count = integer(0);
const unit = (x) => number(x) && x >= 0 && x <= 1;
const pair = list(unit, 2, 2);
const rising = (points) => points.every((point, i) => i === 0 || points[i - 1] <= point);
const maybeEmptyPiece = (x) => list(pair)(x) && rising(x.flat());
const piece = (x) => maybeEmptyPiece(x) && x.length > 0;
const pieces = list(maybeEmptyPiece, 1);
const bundles = list(names, 1);
const terms = record({
  ledger: count,
  before: mapOf(names),
  after: mapOf(names),
  payments: mapOf(number),
});

/** For each capability, the requests that it brings and their fields. */
const REQUESTS = {
  always: {
    invite: { protocol: text, needs: names, players: optional(names) },
    end: { status: text },
  },
  cake: {
    mark: { piece, share: unit },
    cut: { piece, parts: integer(2, 1000) },
    choose: { pieces },
    label: { pieces, share: unit, count: integer(1) },
    diminish: { piece, whole: piece, share: unit, keep: oneOf("left", "right") },
    trim: { pieces: list(maybeEmptyPiece, 2) },
    evaluate: { pieces },
  },
  knives: {
    stop: { piece, share: unit, knife: unit },
    halve: { knives: list(unit, 0, 1000) },
    call: { cuts: list(pair, 0, 1000) },
  },
  goods: {
    pick: { bundle: names, goods: list(text, 1) },
    rank: { bundles },
    reveal: { goods: names },
    appraise: { bundles, own: (x, query) => count(x) && x < query.bundles.length, goods: names },
  },
  negotiation: {
    declare: {},
    poll: {
      ledger: count,
      players: names,
      bundles: (x, poll) => list(names)(x) && x.length === poll.players.length,
      absent: names,
      kinds: integer(1, 5),
      rationality: text,
      payments: text,
      timeout: (x) => number(x) && x > 0,
    },
    quote: { bundles },
    propose: { terms },
  },
  ordinal: {},
};

export const isTick = record({
  type: oneOf("tick"),
  number: count,
  rule: oneOf("share", "halve"),
  knife: unit,
  start: optional(unit),
  share: optional(unit),
  cuts: optional((x) => x === null || pair(x)),
  ack: optional(oneOf(true, false)),
});
export const isEntry = record({ type: oneOf("entry"), ledger: count, bundles: mapOf(names) });
export const hasRunAndId = record({ run: (x) => text(x) && /^[\w-]{1,64}$/.test(x), id: count });

function wrongField(fields, message) {
  return Object.keys(fields).find((field) => !fields[field](message[field], message));
}

/** Returns the capability that a request belongs to, or throws the error that it deserves. */
export function checkRequest(request, supports) {
  const { type } = request;
  if (!text(type)) throw new WireError("malformed", "bad or missing type");
  const capability = ["always", ...supports].find((name) => Object.hasOwn(REQUESTS[name], type));
  if (!capability) throw new WireError("unsupported", `I support ${supports.join(" and ")} only`);
  const field = wrongField(REQUESTS[capability][type], request);
  if (field) throw new WireError("malformed", `bad or missing ${field}`);
  return capability;
}
