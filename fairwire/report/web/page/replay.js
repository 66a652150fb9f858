// The player that steps, plays and scrubs through a run. One frame past the steps is the result.

const replay = (() => {
  const stage = el("div", { class: "stage", id: "stage" });
  const caption = el("p", { class: "caption", id: "caption", "aria-live": "polite" });
  const counter = soft();
  const oninput = () => jump(Number(slider.value));
  const slider = el("input", { type: "range", min: 0, "aria-label": "Step", oninput });
  const toggle = el("button", { class: "main", onclick: playOrPause }, "Play");
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let at = 0;
  let timer = null;
  let animation = null;
  let following = true; // a live page stays with the newest step until someone steps back

  const last = () => story.steps.length - (story.ending ? 0 : 1);

  function draw(moving) {
    fill(stage, resource().stage(at, moving));
  }

  function show(number) {
    cancelAnimationFrame(animation);
    at = Math.max(0, Math.min(number, last()));
    Object.assign(slider, { max: last(), value: at });
    fill(counter, `${at} / ${last()}`);
    const now = following && story.knife;
    const ending = story.ending?.result.reason ?? "This is the division.";
    fill(caption, now ? "The knife is moving." : (story.steps[at]?.text ?? ending));
    draw(now ? { ...now, hands: now.hands.map(([player, point]) => [seatOf(player), point]) } : undefined);
    sequence.highlight(at);
  }

  function advance() {
    show(at + 1);
    const step = story.steps[at];
    if (step?.glides_from === undefined || calm.matches) return;
    const began = performance.now();
    animation = requestAnimationFrame(function frame(now) {
      const part = Math.max((now - began) / 1200, 0);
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
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: last() }[event.key];
    if (target !== undefined) jump(target);
    else if (event.key === " " && !event.target.closest("button")) playOrPause();
    else return;
    event.preventDefault();
  });

  function start() {
    const button = (label, sign, by) => el("button", { "aria-label": label, onclick: () => jump(at + by) }, sign);
    pause();
    following = true;
    section(
      "replay",
      story.steps.length > 0 && "How it came about",
      soft("← → to step, space to play"),
      stage,
      story.about.curves?.some(Boolean) && soft("A curve shows how much that player likes each part of the cake."),
      caption,
      el("div", { class: "row controls" }, button("Back", "←", -1), toggle, button("Next", "→", 1), slider, counter),
    );
  }

  return { start, jump, refresh: () => story.steps.length && show(following ? last() : at) };
})();
