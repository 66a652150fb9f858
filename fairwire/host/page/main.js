// The token in the link settles which of the pages this is.

import { drawLobby } from "./lobby.js";
import { keep, recall } from "./memory.js";
import { button, complain, heading, region, terms } from "./parts.js";
import { Seat } from "./seat.js";
import { drawSetup } from "./setup.js";
import { Socket } from "./socket.js";

const app = document.getElementById("app");
const socket = new Socket();
const token = location.hash.slice(1);
let seat, classId;

function act(what, fields) {
  complain(socket.send({ do: what, ...fields }) ? "" : "The host cannot be reached; try again in a moment");
}

function moveTo(next) {
  socket.listeners = {};
  history.replaceState(null, "", `#${next}`);
  location.reload();
}

// A student who scans the class's code again gets her own seat back.
function drawNewcomer({ about }) {
  classId = about.id;
  if (recall(classId)) return moveTo(recall(classId));
  region(app, "newcomer", () => {
    const name = el("input", { type: "text", maxlength: 40, required: "", autocomplete: "given-name" });
    const onsubmit = (event) => (event.preventDefault(), act("enrol", { name: name.value }));
    return [
      el("h1", {}, about.title),
      el("section", {}, heading(`You will play in a group of ${about.size}`), terms(about)),
      el("section", {}, el("form", { class: "stack", onsubmit },
        el("label", {}, el("b", {}, "Your name"), name),
        button("Join", null, "main block", { type: "submit" }),
      )),
    ];
  });
}

Object.assign(socket.listeners, {
  view({ view }) {
    if (view.role === "setup") drawSetup(app, view, act);
    else if (view.role === "host") drawLobby(app, view, act, socket);
    else if (view.role === "newcomer") drawNewcomer(view);
    else (seat ??= new Seat(app, socket, view)).update(view);
  },
  error: ({ error }) => complain(error),
  token({ token: next }) {
    if (classId) keep(classId, next) && keep(next, classId);
    moveTo(next);
  },
  ended(why, code) {
    if (code === 4401 && recall(token)) keep(recall(token), undefined);
    region(app, why, () => el("section", { role: "alert" }, el("p", {}, why)));
  },
});
addEventListener("hashchange", () => location.reload());
socket.connect();
