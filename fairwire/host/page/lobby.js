// The host's page: the links, who is ready, and how each group is getting on.

import { button, heading, listed, paying, region, shareOf, terms } from "./parts.js";

let regions, replayWindow;

function standing({ joined, ready, online, program }) {
  if (program) return ["a program plays", "good"];
  if (ready) return online ? ["ready", "good"] : ["ready, but away", ""];
  return joined ? [online ? "joined" : "joined, but away", ""] : ["not here yet", "bad"];
}

function pill(person) {
  const [words, tone] = standing(person);
  return el("span", { class: `pill ${tone}` }, words);
}

const code = ({ url, qr }, whose, size = "") => [
  el("img", { class: `qr ${size}`, src: qr, alt: `QR code of the link for ${whose}` }),
  el("a", { class: "link", href: url, target: "_blank", rel: "noreferrer" }, url),
];

// The clipboard's own interface is not there on plain HTTP.
function copy(text, { target }) {
  const area = document.body.appendChild(el("textarea", {}, text));
  area.select();
  document.execCommand("copy");
  area.remove();
  fill(target, "Copied").focus();
}

function linkButtons(url, whose, act, fields) {
  const revoke = () => confirm(`The old link for ${whose} will stop working.`) && act("revoke", fields);
  return [
    button("Copy link", (event) => copy(url, event), "", { "aria-label": `Copy the link for ${whose}` }),
    button("Replace link", revoke, "quiet", { "aria-label": `Replace the link for ${whose}` }),
  ];
}

function personCard(person, act, inClass, seated) {
  const { name, url } = person;
  return el("div", { class: "person", "data-person": name },
    el("div", { class: "title" }, el("b", {}, name), pill(person)),
    !inClass && code(person, name),
    inClass && seated && el("div", { class: "row" }, linkButtons(url, name, act, { link: "seat", name })),
    !inClass && el("div", { class: "row" }, linkButtons(url, name, act, { link: "seat", name })),
    inClass && !seated && button("Remove", () => act("remove", { name }), "quiet", { "aria-label": `Remove ${name}` }),
  );
}

function groupCard(group, at, { people, about }, act) {
  const { players, awaited, replaced, result, negotiating, deals } = group;
  const humans = new Set(people.map(({ name }) => name));
  const without = (name) => () => {
    const loss = "A stand-in then moves for them. Where there is money, the division stops instead.";
    if (confirm(`Go on without ${name}? ${loss}`)) act("replace", { name });
  };
  const row = (name) => el("div", { class: "row" },
    el("b", {}, name),
    replaced.includes(name) && soft("replaced"),
    result?.status !== "aborted" && result && el("span", {}, [shareOf(result, name), paying(entry(result.payments, name))].filter(Boolean).join("; ")),
    !result && !replaced.includes(name) && humans.has(name) && (negotiating || awaited.includes(name)) &&
      button("Go on without them", without(name), "quiet", { "aria-label": `Go on without ${name}` }),
  );
  const doing = negotiating ? `Trading: ${counted(deals, "deal")} so far.` : awaited.length ? `Waiting for ${listed(awaited)}.` : "Playing.";
  const [status, tone] = !result ? ["playing", ""] : result.status === "aborted" ? ["stopped", "bad"] : ["done", "good"];
  const openReplay = () => ((replayWindow = window.open()), act("replay", { group: at }));
  return el("div", { class: "person stack", "data-group": at + 1 },
    el("div", { class: "title" }, el("b", {}, about.in_class ? `Group ${at + 1}` : result ? "Who gets what" : "Under way"), el("span", { class: `pill ${tone}` }, status)),
    el("p", { role: "status" }, result ? result.reason : doing),
    players.map(row),
    result?.unallocated?.length > 0 && soft(`Left over: ${listed([...new Set(result.unallocated)])}`),
    negotiating && button("End the trading now", () => act("end", { group: at })),
    result && button("Show the replay", openReplay, "", { "aria-label": `Show the replay of group ${at + 1}` }),
  );
}

function starting(view, waiting, act) {
  const ready = waiting.filter((person) => person.ready || person.program);
  const late = waiting.length - ready.length;
  const label = view.groups.length ? "Start those who came late" : "Start";
  const note = !late ? "" : view.class ? "Those who are not ready can be started later." : "If you start now, it waits for the others.";
  return el("section", {},
    el("p", { role: "status" }, `${ready.length} of ${waiting.length} ${waiting.length === 1 ? "is" : "are"} ready. ${note}`),
    button(label, () => act("start"), "main block", { disabled: view.class && !ready.length ? "" : undefined }),
  );
}

function download(csv) {
  const href = URL.createObjectURL(new Blob(["\ufeff", csv], { type: "text/csv" }));
  el("a", { href, download: "division.csv" }).click();
}

export function drawLobby(app, view, act, socket) {
  const { about, people, groups } = view;
  socket.listeners.csv = ({ csv }) => download(csv);
  socket.listeners.replay = ({ replay }) => replayWindow?.location.assign(new URL(replay, location.href));
  region(app, ["lobby", about.id], () => {
    scrollTo(0, 0);
    regions = { groups: el("div"), links: el("div"), start: el("div"), people: el("div"), more: el("div") };
    return [el("h1", { class: "wide" }, about.title), about.goods && soft(listed(about.goods.slice(0, 30))), Object.values(regions)];
  });
  const seated = new Set(groups.flatMap((group) => group.players));
  const waiting = people.filter(({ name }) => !seated.has(name));
  const over = groups.length > 0 && groups.every((group) => group.result);
  region(regions.groups, groups, () => groups.length > 0 && el("section", {},
    el("div", { class: view.class ? "people" : "" }, groups.map((group, at) => groupCard(group, at, view, act))),
    button("Download as CSV", () => act("csv")),
  ));
  region(regions.links, view.class, () => view.class && el("section", {},
    heading("Scan this to join"),
    code(view.class, "the class", "large"),
    el("div", { class: "row" }, linkButtons(view.class.url, "the class", act, { link: "class" })),
  ));
  region(regions.start, [waiting, groups.length], () => waiting.length > 0 && starting(view, waiting, act));
  region(regions.people, [people, [...seated], over], () => people.length > 0 && el("section", {},
    heading(view.class ? counted(people.length, "student") : over ? "Their links" : "Give each person their own link"),
    over && soft("To divide something else, stop this host and start `fairwire host` again."),
    !view.class && !over && soft("Let them scan their code, or send them the link. Whoever has a link can play that seat."),
    el("div", { class: "people" }, people.map((person) => personCard(person, act, view.class, seated.has(person.name)))),
  ));
  region(regions.more, [view.changeable, view.broker], () => el("section", {},
    terms(about, "each person"),
    !view.class && soft(`A program on this computer can take a seat with: fairwire agent --broker ${view.broker} --name NAME --valuation FILE`),
    el("div", { class: "row" },
      view.changeable && button("Start over", () => confirm("The links will stop working.") && act("start-over"), "quiet"),
      button("Replace my own link", () => confirm("Your old link will stop working.") && act("revoke", { link: "host" }), "quiet"),
    ),
  ));
}
