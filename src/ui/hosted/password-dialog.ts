import { messageOf } from "../../base/text.ts";
import type { Membership } from "../../browser/hosted/membership.ts";
import { field } from "../controls.ts";
import { h } from "../dom.ts";
import { Question } from "../parts/ask.ts";

let asking: Promise<void> | undefined;

/** One dialog serves all of a page's stations. Resolves once the network is no longer locked, or the visitor declines. */
export function showPasswordDialog(membership: Membership): Promise<void> {
  return (asking ??= ask(membership).finally(() => (asking = undefined)));
}

async function ask(membership: Membership): Promise<void> {
  const input = h("input", { type: "password", autocomplete: "current-password" });
  async function check(): Promise<void> {
    // A wrong guess counts against the whole address, so an empty box is not sent as one.
    if (!input.value) throw new Error("Type the password first.");
    await membership.givePassword(input.value).catch((cause: unknown) => {
      input.select();
      throw new Error(`${messageOf(cause)}.`, { cause });
    });
  }
  const { dialog, answer } = new Question(document, {
    title: "This Econet has a password",
    body: [h("p", {}, "Ask whoever runs it. This browser will not be asked again."), field("Password", input)],
    answers: { join: "Join" },
    check,
    dismissal: "Not now",
  });
  // The password may have been given in another tab.
  const closeIfOpen = (): void => void (membership.status.state !== "locked" && dialog.close());
  const stopWatching = membership.changed.add(closeIfOpen);
  closeIfOpen();
  await answer;
  stopWatching();
}
