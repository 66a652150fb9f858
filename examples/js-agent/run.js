const REMEMBERED_ANSWERS = 64;
const FIRST_REPEAT_MS = 200;
const LONGEST_REPEAT_MS = 1000;

/** One run's requests, both ways, made safe against loss and repetition (section 4). */
export class Run {
  #link;
  #answers = new Map();
  #pending = new Map();
  #ended = false;
  // Random, so that peers do not answer a restarted agent from memory.
  #nextId = Math.floor(Math.random() * 2 ** 47);

  constructor(link, id, referee) {
    this.#link = link;
    Object.assign(this, { id, referee, me: link.name });
  }

  /** An answer may be a promise, so that a repeat waits for the first one's outcome. */
  answerOnce(sender, id, work) {
    if (!this.#answers.has(sender)) this.#answers.set(sender, new Map());
    const answers = this.#answers.get(sender);
    if (!answers.has(id)) answers.set(id, work());
    if (answers.size > REMEMBERED_ANSWERS) answers.delete(answers.keys().next().value);
    return answers.get(id);
  }

  tellReferee(message) {
    this.#link.send(this.referee, { ...message, run: this.id });
  }

  /** Resolves to the reply, or to undefined once `seconds` pass or `wanted()` turns false. */
  ask(to, message, seconds, wanted = () => true) {
    const id = this.#nextId++;
    const deadline = performance.now() + seconds * 1000;
    return new Promise((resolve) => {
      let timer;
      const settle = (reply) => {
        clearTimeout(timer);
        this.#pending.delete(id);
        resolve(reply);
      };
      const attempt = (pause) => {
        const left = deadline - performance.now();
        if (left <= 0 || this.#ended || !wanted()) return settle();
        this.#link.send(to, { ...message, run: this.id, id });
        timer = setTimeout(attempt, Math.min(pause, left), Math.min(2 * pause, LONGEST_REPEAT_MS));
      };
      this.#pending.set(id, { to, settle });
      attempt(FIRST_REPEAT_MS);
    });
  }

  onReply(sender, reply) {
    const request = this.#pending.get(reply.id);
    // From a peer this only means that her first poll is still on its way.
    const notYet = reply.code === "unknown-run" && sender !== this.referee;
    if (request?.to === sender && !notYet) request.settle(reply);
  }

  end() {
    this.#ended = true;
  }
}
