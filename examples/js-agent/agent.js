import { readFileSync } from "node:fs";
import { abilities } from "./abilities.js";
import { Link } from "./link.js";
import { Player } from "./player.js";

function required(variable) {
  if (!process.env[variable]) throw new Error(`${variable} is not set`);
  return process.env[variable];
}

function optionalFile(variable) {
  return process.env[variable] ? readFileSync(process.env[variable], "utf8") : undefined;
}

try {
  const source = JSON.parse(readFileSync(required("FAIRWIRE_VALUATION"), "utf8"));
  const { valuation, moves } = abilities(source);
  const link = new Link(required("FAIRWIRE_NAME"));
  const player = new Player(link, valuation, moves);
  link.on("inbox", (sender, message) => player.onInbox(sender, message));
  link.on("broadcast", (sender, message) => player.onBroadcast(sender, message));
  link.on("trouble", (error) => console.error(`broker: ${error.message || error.code}`));
  link.connect(process.env.FAIRWIRE_BROKER || "mqtt://127.0.0.1:1883", Object.keys(moves), {
    username: process.env.FAIRWIRE_USERNAME,
    password:
      process.env.FAIRWIRE_PASSWORD ||
      optionalFile("FAIRWIRE_PASSWORD_FILE")?.replace(/\r?\n$/, ""),
    ca: optionalFile("FAIRWIRE_CA_FILE"),
    cert: optionalFile("FAIRWIRE_CERT_FILE"),
    key: optionalFile("FAIRWIRE_KEY_FILE"),
  });
} catch (error) {
  console.error(`cannot start: ${error.message}`);
  process.exit(2);
}

// Leaving without DISCONNECT has the broker publish the will, which clears the presence (1.7).
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(0));
