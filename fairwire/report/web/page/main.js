// A report brings its story with it. A live page is told it, bit by bit.

const recorded = JSON.parse(document.getElementById("story").textContent);
const live = !recorded;

function receive({ fresh, from, steps, messages, ...rest }) {
  Object.assign(story, rest);
  story.steps = story.steps.slice(0, from).concat(steps);
  story.messages = (fresh ? [] : story.messages).concat(messages);
  drawMasthead();
  if (fresh) {
    replay.start();
    sequence.start();
    document.getElementById("messages").hidden = true;
  }
  if ("ending" in rest) drawSummary();
  replay.refresh();
}

if (live) new EventSource("events").onmessage = (event) => receive(JSON.parse(event.data));
else receive({ fresh: true, from: 0, ...recorded });
