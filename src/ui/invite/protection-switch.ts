import type { Lifetime } from "../../base/lifetime.ts";
import { isProtected, setProtected, watchProtection } from "../../browser/webrtc/protection.ts";
import { h } from "../dom.ts";

/** A guest's choice to keep every other computer out of its own stations, the host's included. */
export function protectionSwitch(room: string, visit: Lifetime): HTMLElement {
  const input: HTMLInputElement = h("input", { type: "checkbox", onchange: () => setProtected(room, input.checked) });
  const show = (): void => void (input.checked = isProtected(room));
  visit.add(watchProtection(room, show));
  show();
  return h("p", {}, h("label", {}, input, " Protect my stations, so that nobody can view, notify or take them over"));
}
