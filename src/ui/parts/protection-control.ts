import type { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { isMeeting } from "../../browser/rooms.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { hasPasswordsAtStake, type Level, readLevel, setLevel } from "../../browser/servers/protection-level.ts";
import { watchProtection } from "../../browser/webrtc/protection.ts";
import { watchInvitation } from "../../browser/webrtc/stored-invitation.ts";
import { button, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { styleSheet } from "../theme.ts";
import css from "./protection-control.css?inline";

const LEVELS: Record<Level, { label: string; meaning: string }> = {
  protected: { label: "Protected", meaning: "Guests cannot view, notify or take over other computers. You still can." },
  open: { label: "Open", meaning: "As on a real Econet, any station can view, notify or take over any other." },
  trusting: {
    label: "Trust everybody",
    meaning: "Everybody is trusted. A guest could take over a station, work as SYST there, or fill the disc.",
  },
};
const AT_STAKE = "This network is open, so a guest could read a password from another station and use it. ";

/** For a shadow root that holds a `protectionControl`. */
export const protectionSheet = styleSheet(css);

/** The owner's one control of what guests may do. It follows changes that are made elsewhere. */
export function protectionControl(servers: ServerClient, visit: Lifetime): HTMLElement {
  if (isMeeting(servers.room)) return h("p", { class: "muted" }, "A meeting is always protected.");
  const meaning = h("p");
  const offer = button("Protect it", () => choose("protected"), "primary");
  const warning = h("p", { class: "notice", hidden: true }, AT_STAKE, offer);
  const failure = h("p", { class: "error", role: "alert" });
  const inputs = (Object.keys(LEVELS) as Level[]).map((value) =>
    h("input", { type: "radio", name: "protection", value, onchange: () => choose(value) }),
  );
  let readings = 0;
  let choosing = Promise.resolve();

  async function show(): Promise<void> {
    const reading = ++readings;
    await choosing;
    const level = await readLevel(servers);
    const isAtStake = level === "open" && (await hasPasswordsAtStake(servers));
    if (reading !== readings) return;
    for (const input of inputs) input.checked = input.value === level;
    setText(meaning, LEVELS[level].meaning);
    meaning.className = level === "trusting" ? "notice" : "muted";
    meaning.hidden = isAtStake;
    warning.hidden = !isAtStake;
  }
  // The panel says why the servers cannot be reached.
  const refresh = (): void => void show().catch(() => {});

  function choose(level: Level): void {
    if (warning.matches(":focus-within")) inputs[0].focus();
    setText(failure, "");
    choosing = choosing.then(() => setLevel(servers, level)).catch((error) => setText(failure, messageOf(error)));
    refresh();
  }

  for (const changed of [servers.statusChanged, servers.logonsChanged, servers.discChanged])
    visit.add(changed.add(refresh));
  for (const watch of [watchProtection, watchInvitation]) visit.add(watch(servers.room, refresh));
  refresh();
  const labels = inputs.map((input) => h("label", {}, input, LEVELS[input.value as Level].label));
  const choices = h("div", { class: "levels", role: "radiogroup", "aria-label": "Protection" }, ...labels);
  return h("div", { class: "protection" }, choices, meaning, warning, failure);
}
