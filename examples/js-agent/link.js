import { randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import { decode, encode } from "@msgpack/msgpack";
import mqtt from "mqtt";

const ROOT = "fairwire/1";
const MAX_PAYLOAD = 1_048_576;

// encodeURIComponent alone leaves five signs that 1.4 wants escaped.
const escaped = (name) =>
  encodeURIComponent(name).replace(
    /[!'()*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );

const broadcastTopic = (run, referee) => `${ROOT}/broadcast/${run}/${escaped(referee)}`;

/** Emits `inbox` and `broadcast` with (sender, message), and `trouble` with an error. */
export class Link extends EventEmitter {
  #client;
  #broadcasts = new Set();
  #lastTrouble;

  constructor(name) {
    super();
    this.name = name;
  }

  connect(url, supports, { username, password, ...tls }) {
    if (!/^(mqtt|ws)s?:\/\//.test(url)) throw new Error("expected an mqtt(s):// or ws(s):// URL");
    const me = escaped(this.name);
    const presence = `${ROOT}/presence/${me}`;
    const client = mqtt.connect(url, {
      // Given a certificate, the library would turn to TLS whatever the URL says.
      ...(/^(mqtts|wss):/.test(url) && tls),
      ...(password && { username: username || me, password }),
      protocolVersion: 4,
      clientId: `js${randomBytes(10).toString("hex")}`,
      keepalive: 10,
      reconnectPeriod: 1000,
      reconnectOnConnackError: true,
      // Done below instead, because the presence must wait for the subscriptions (1.1, 1.6).
      resubscribe: false,
      // Requests are repeated anyway, so a backlog would only be stale.
      queueQoSZero: false,
      will: { topic: presence, payload: Buffer.alloc(0), retain: true },
    });
    client.on("connect", () => {
      this.#lastTrouble = undefined;
      client.stream.setNoDelay?.(true);
      client.subscribe([`${ROOT}/inbox/${me}/+`, ...this.#broadcasts], (error) => {
        if (error) this.#complain(error);
        else this.#publish(presence, { type: "presence", supports }, true);
      });
    });
    client.on("message", (topic, payload) => this.#receive(topic, payload));
    client.on("error", (error) => this.#complain(error));
    this.#client = client;
  }

  send(to, message) {
    this.#publish(`${ROOT}/inbox/${escaped(to)}/${escaped(this.name)}`, message);
  }

  follow(run, referee) {
    const topic = broadcastTopic(run, referee);
    this.#broadcasts.add(topic);
    if (this.#client.connected) this.#client.subscribe(topic);
  }

  unfollow(run, referee) {
    const topic = broadcastTopic(run, referee);
    if (this.#broadcasts.delete(topic) && this.#client.connected) this.#client.unsubscribe(topic);
  }

  #publish(topic, message, retain = false) {
    if (!this.#client.connected) return;
    this.#client.publish(topic, Buffer.from(encode(message)), { retain });
  }

  #receive(topic, payload) {
    if (payload.length > MAX_PAYLOAD) return;
    const [, , channel, to, from] = topic.split("/");
    let sender, message;
    try {
      sender = decodeURIComponent(from);
      message = decode(payload);
    } catch {
      return;
    }
    // A second spelling of a name would slip past a broker's rules on who may write as whom.
    if (escaped(sender) !== from) return;
    if (channel === "inbox" || (channel === "broadcast" && message?.run === to)) {
      this.emit(channel, sender, message);
    }
  }

  #complain(error) {
    // Every retry fails alike, and once is enough to say so.
    if (error.message !== this.#lastTrouble) this.emit("trouble", error);
    this.#lastTrouble = error.message;
  }
}
