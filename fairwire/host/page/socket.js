const FINAL = {
  4401: "This link does not work. It may have been replaced: ask the host for a new one.",
  4409: "This seat is now open in another window or on another device. Reload to bring it back here.",
};

/** The one connection to the host, which comes back by itself. A frame goes to the listener of its first key. */
export class Socket {
  listeners = {};
  #socket;
  #retry;

  constructor() {
    // A phone that wakes should not wait for a timer that slept too.
    document.addEventListener("visibilitychange", () => this.#retry && this.connect());
  }

  connect() {
    clearTimeout(this.#retry);
    this.#retry = null;
    const url = new URL("socket", location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = (this.#socket = new WebSocket(url));
    socket.onopen = () => {
      this.send({ token: location.hash.slice(1) });
      this.listeners.open?.();
    };
    socket.onmessage = ({ data }) => {
      const frame = JSON.parse(data);
      say("");
      this.listeners[Object.keys(frame)[0]]?.(frame);
    };
    socket.onclose = ({ code }) => {
      if (code in FINAL) return this.listeners.ended?.(FINAL[code], code);
      say("The host cannot be reached just now. Nothing is lost, and this page keeps trying.");
      this.#retry = setTimeout(() => this.connect(), 1000);
    };
  }

  /** Whether it was sent. What is lost of the wire is asked for again by its sender. */
  send(frame) {
    const open = this.#socket.readyState === WebSocket.OPEN;
    if (open) this.#socket.send(JSON.stringify(frame));
    return open;
  }
}

function say(text) {
  Object.assign(document.getElementById("connection"), { hidden: !text, textContent: text });
}
