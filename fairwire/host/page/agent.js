// The page's agent is the JavaScript example's player, on a link that goes through the host.

import { abilities } from "./agent/abilities.js";
import { Player } from "./agent/player.js";

class PageLink {
  #socket;
  #followed = new Map();

  constructor(socket, name) {
    this.#socket = socket;
    this.name = name;
  }

  /** At the start, and each time that the socket has come back. */
  announce(supports) {
    this.#socket.send({ supports });
    for (const [run, referee] of this.#followed) this.follow(run, referee);
  }

  send(to, message) {
    this.#socket.send({ to, message });
  }

  follow(run, referee) {
    this.#followed.set(run, referee);
    this.#socket.send({ follow: run, referee });
  }

  unfollow(run, referee) {
    if (this.#followed.delete(run)) this.#socket.send({ unfollow: run, referee });
  }
}

/** `make` may give another player than the one who makes every honest move by itself. */
export function startAgent(socket, name, source, make = (...parts) => new Player(...parts)) {
  const { valuation, moves } = abilities(source);
  const player = make(new PageLink(socket, name), valuation, moves);
  socket.listeners.channel = ({ channel, from, message }) =>
    channel === "inbox" ? player.onInbox(from, message) : player.onBroadcast(from, message);
  player.link.announce(player.supports);
  return player;
}
