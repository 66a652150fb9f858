// The player that steps, plays and scrubs through a run. One frame past the steps is the result.

const replay = (() => {
  const stage = el("div", { class: "stage", id: "stage" });
  const caption = el("p", { class: "caption", id: "caption", "aria-live": "polite" });
  const reason = el("p", { class: "reason", id: "reason" });
  const present = el("button", { id: "present", onclick: () => setPresenting(!presenting()) }, "Present");
  const counter = soft();
  const oninput = () => jump(Number(slider.value));
  const slider = el("input", { type: "range", min: 0, "aria-label": "Step", oninput });
  const toggle = el("button", { class: "main", onclick: playOrPause }, "Play");
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let at = 0;
  let timer = null;
  let animation = null;
  let following = true; // a live page stays with the newest step until someone steps back
  let pacer = null;

  const presenting = () => document.body.classList.contains("presenting");
  const last = () => story.steps.length - (story.ending ? 0 : 1);

  function draw(moving) {
    fill(stage, resource().stage(at, moving));
  }

  function show(number) {
    cancelAnimationFrame(animation);
    at = Math.max(0, Math.min(number, last()));
    Object.assign(slider, { max: last(), value: at });
    fill(counter, `${at} / ${last()}`);
    const now = following && !story.pace && story.knife;
    const ending = story.ending?.result.reason ?? "This is the division.";
    fill(caption, now ? "The knife is moving." : (story.steps[at]?.text ?? ending));
    const over = at >= story.steps.length;
    const held = story.ending?.result.promises.filter((each) => each.held).map((each) => each.detail) ?? [];
    fill(reason, now ? "" : over ? held.length > 0 && `Checked: ${held.join("; ")}.` : story.steps[at].why);
    document.body.classList.toggle("held-back", !over && (presenting() || (following && story.pace > 0)));
    draw(now ? { ...now, hands: now.hands.map(([player, point]) => [seatOf(player), point]) } : undefined);
    sequence.highlight(at);
  }

  function advance() {
    show(at + 1);
    const step = story.steps[at];
    if (step?.glides_from === undefined || calm.matches) return;
    const began = performance.now();
    const lasts = following && story.pace > 0 ? 800 * story.pace : 1200; // most of a paced step
    animation = requestAnimationFrame(function frame(now) {
      const part = Math.max((now - began) / lasts, 0);
      draw(part < 1 ? glide(step, part) : undefined);
      if (part < 1) animation = requestAnimationFrame(frame);
    });
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    fill(toggle, "Play");
  }

  function jump(number) {
    pause();
    following = number >= last();
    if (number === at + 1) advance();
    else show(number);
  }

  function playOrPause() {
    if (timer) return pause();
    following = false;
    if (at >= last()) show(0);
    else advance();
    fill(toggle, "Pause");
    // A long run is played faster, so that it takes about a minute.
    const pace = Math.max(Math.min(1600, 60000 / last()), 40);
    timer = setInterval(() => (at < last() ? advance() : jump(at)), pace);
  }

  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !story.steps.length) return;
    if (event.target.closest("input, [tabindex]")) return; // those have keys of their own
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, PageUp: presenting() ? at - 1 : undefined, PageDown: presenting() ? at + 1 : undefined,
      Home: 0, End: last() }[event.key];
    if (target !== undefined) jump(target);
    else if (event.key === "p" || (event.key === "Escape" && presenting())) setPresenting(!presenting());
    else if (event.key === " " && !event.target.closest("button")) playOrPause();
    else return;
    event.preventDefault();
  });

  // The replay alone, as large as the screen, from its first step.
  function setPresenting(on) {
    document.body.classList.toggle("presenting", on);
    fill(present, on ? "Leave" : "Present");
    if (on && story.ending) jump(0);
    else show(at);
  }

  // With a pace, a live page takes one step at a time, however fast the run goes.
  function refresh() {
    if (!story.steps.length) return;
    if (!(following && story.pace > 0)) return show(following ? last() : at);
    if (!pacer) show(at);
    pacer ??= setInterval(() => following && at < last() && advance(), 1000 * story.pace);
  }

  function start() {
    const button = (label, sign, by) => el("button", { "aria-label": label, onclick: () => jump(at + by) }, sign);
    pause();
    following = true;
    at = 0;
    section(
      "replay",
      story.steps.length > 0 && "How it came about",
      el("div", { class: "row" }, soft("← → to step, space to play"), present),
      stage,
      story.about.curves?.some(Boolean) && soft("A curve shows how much that player likes each part of the cake."),
      caption,
      reason,
      el("div", { class: "row controls" }, button("Back", "←", -1), toggle, button("Next", "→", 1), slider, counter),
    );
    if (location.hash === "#present" && story.steps.length) setPresenting(true);
  }

  return { start, jump, refresh };
})();
