// The guided start, as the machine's row of red function keys.

import { messageOf } from "../../base/text.ts";
import { BOOT_USER } from "../../fileserver/starter/boot.ts";
import { button, card } from "../controls.ts";
import { h } from "../dom.ts";
import { announceArrivals } from "./arrival-notice.ts";
import { GuideMachines, GUEST, LINE_FAULTS } from "./guide-machines.ts";
import { Refusal } from "./guide-driver.ts";
import { STEPS } from "./guide-steps.ts";
import type { PageStations } from "./stations.ts";
import { troublesOf } from "./troubles.ts";

const WELCOME = "Start with “Log on”. Each red key types for you, and by the third, two machines are talking.";
const NO_DEMO = /Demos\./;

/** The visitor has said no. */
class Declined extends Error {}

export function guide(page: PageStations): HTMLElement {
  const machines = new GuideMachines(page, ask);
  const outcome = h("div", { class: "outcome", role: "status" }, WELCOME);
  /** Keys pressed while another is still typing wait their turn. */
  let queue = Promise.resolve();
  let withdrawQuestion = (): void => {};
  /** What to say in place of a failure, once the trouble that caused it has gone. */
  let afterTrouble: string | null = null;

  const keys = STEPS.map(({ title, short, command }, index) =>
    h(
      "button",
      { type: "button", onclick: () => press(index) },
      h("span", { class: "keycap", "aria-hidden": "true" }, h("i", {}, `f${index}`)),
      h("b", { class: "long" }, title),
      h("b", { class: "short" }, short),
      " ",
      h("code", {}, command),
      h("span", { class: "tick" }, h("span", { class: "visually-hidden" }, " (done)")),
    ),
  );
  keys[0].ariaCurrent = "step";

  announceArrivals(page, machines, (news) => {
    if (keys.every((key) => key.dataset.state !== "busy")) say(news);
  });
  page.changed.add(() => afterTrouble && troublesOf(page).length === 0 && say(afterTrouble));

  page.frames.add(noticeLogon);

  /** A visitor who logs on by hand has done the first step. */
  function noticeLogon(): void {
    if (keys.some((key) => key.dataset.state)) return;
    const { station } = page.machines[0].element;
    const user = page.logons.userAt(station);
    if (!user || user === BOOT_USER) return;
    tick(0);
    say(`Station ${station} has logged on as ${user}. Each red key types for you: try the next.`);
  }

  function tick(index: number): void {
    keys[index].dataset.state = "done";
    keys.forEach((other, place) => (other.ariaCurrent = place === index + 1 ? "step" : null));
  }

  function press(index: number, asGuest: boolean = false): void {
    const key = keys[index];
    if (key.dataset.state === "busy") return;
    withdrawQuestion();
    key.dataset.state = "busy";
    queue = queue.then(() => perform(index, asGuest));
  }

  async function perform(index: number, asGuest: boolean): Promise<void> {
    const key = keys[index];
    say("Typing…");
    try {
      say(await machines.play(STEPS[index].perform, asGuest));
      tick(index);
    } catch (error) {
      delete key.dataset.state;
      if (error instanceof Declined) say("Nothing has been lost. Click that red key again when you are ready.");
      else sayWhyNot(index, error);
    }
  }

  function sayWhyNot(index: number, error: unknown): void {
    const failure = `That did not work. ${messageOf(error).replace(/\.?$/, ".")}`;
    const trouble = troublesOf(page).at(0);
    const refusal = error instanceof Refusal && !LINE_FAULTS.test(error.answer) ? error : null;
    if (trouble) {
      say(`${failure} ${trouble.reason}`, true);
      afterTrouble = "The network is working again. Click that red key to carry on.";
    } else if (refusal && NO_DEMO.test(refusal.command) && /not found/i.test(refusal.answer)) {
      say(`${failure} The disc's owner can click “Bring back Demos and Library”, under Files.`, true);
    } else if (refusal?.command.startsWith("*I AM")) {
      say(`${failure} Type *I AM and a name of your own, and the guide will use that.`, true);
    } else if (refusal && machines.kept.size > 0) {
      say(failure, true);
      offer(index, { [`Try it as ${GUEST}`]: () => press(index, true) });
    } else {
      say(`${failure} Click that red key to try again.`, true);
    }
  }

  function ask(question: string, yes: string, no: string): Promise<void> {
    return new Promise((resolve, reject) => {
      say(question, true);
      withdrawQuestion = () => reject(new Declined());
      const asker = keys.findIndex((key) => key.dataset.state === "busy");
      offer(asker, { [no]: withdrawQuestion, [yes]: () => (say("Typing…"), resolve()) });
    });
  }

  /** Somebody who pressed key `index` from the keyboard is taken to the first answer, and back. */
  function offer(index: number, answers: Record<string, () => void>): void {
    const byKeyboard = document.activeElement === keys[index] && keys[index].matches(":focus-visible");
    const buttons = Object.entries(answers).map(([label, answer]) =>
      button(label, () => (answer(), keys[index].focus({ preventScroll: true }))),
    );
    outcome.append(h("div", { class: "row answers" }, ...buttons));
    outcome.scrollIntoView({ block: "nearest" });
    if (byKeyboard) buttons[0].focus();
  }

  function say(text: string, isWarning: boolean = false): void {
    afterTrouble = null;
    outcome.textContent = text;
    outcome.classList.toggle("warning", isWarning);
  }

  return card("guide", "Start here", h("ol", {}, ...keys.map((key) => h("li", {}, key))), outcome);
}
