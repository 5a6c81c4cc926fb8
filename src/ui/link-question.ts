// The one question that a link can raise.

import { openedUrl } from "../browser/shared-url/opened-url.ts";
import { acts, type Risk } from "../browser/shared-url/judge.ts";
import { button } from "./controls.ts";
import { h } from "./dom.ts";
import { styleSheet, themedShadow } from "./theme.ts";

/** So that a click meant for the page before cannot land on the answer. */
const ANSWERABLE_AFTER_MS = 700;
const MAX_SHOWN_LENGTH = 2000;

const WORDS = {
  apart: {
    question: "This link is running apart from your files, and its disc is not kept. Run it with your files?",
    yes: "Run with my files",
    warning: "With your files, it could read, change or share them. The machine will restart. The link sets:",
  },
  users: {
    question: "This link sets up users, so it has a disc of its own, which is not kept.",
    yes: "Keep it on my disc",
    warning: "Its users and their passwords would stay on your disc. The machine will restart. The link sets:",
  },
  route: {
    question: "This link would change how guests reach your invitation. Change it?",
    yes: "Change my invitation",
    warning: "Guests may need a new link afterwards. The link sets:",
  },
};

const sheet = styleSheet(`
  :host { display: block; }
  :host([hidden]) { display: none; }
  .notice { margin: 0; font-size: 0.875rem; }
  p { flex: 1 1 16rem; margin: 0; }
  .notice button { margin: 0; }
  details[open] { flex-basis: 100%; }
  details p { margin-top: 0.25rem; }
  pre { max-height: 8rem; margin: 0.25rem 0 0; overflow: auto; white-space: pre-wrap; overflow-wrap: anywhere; }
`);

function describe([name, value]: Risk): string {
  const more = value.length - MAX_SHOWN_LENGTH;
  return `${name}=${value.slice(0, MAX_SHOWN_LENGTH)}${more > 0 ? `… and ${more} more characters` : ""}`;
}

/** What the visitor has saved while the link runs apart. */
export interface TemporaryWork {
  /** Offers to keep it, and is hidden while there is nothing to keep. */
  control: HTMLElement;
  /** Resolves with false if they would rather stay with it. */
  mayLeave(): Promise<boolean>;
}

/** Hidden while there is nothing to say. `answered` is called after either answer. */
export function linkQuestion(answered?: () => void, work?: TemporaryWork): HTMLElement {
  const element = h("div", { class: "link-question" });
  const root = themedShadow(element, sheet);

  async function answer(allow: boolean): Promise<void> {
    if (allow && work && !(await work.mayLeave())) return;
    if (allow) openedUrl.allow();
    element.hidden = !openedUrl.isApart;
    const reminder = h("p", { role: "status" }, "This link's disc is not kept.");
    root.replaceChildren(h("div", { class: "notice row" }, reminder, work?.control));
    answered?.();
  }

  function show(): void {
    const { withheld, placement } = openedUrl;
    element.hidden = withheld.length === 0;
    if (element.hidden) return root.replaceChildren();
    const { question, yes, warning } =
      WORDS[!withheld.some(acts) ? "route" : placement === "apart" ? "apart" : "users"];
    const allow = Object.assign(
      button(yes, () => answer(true)),
      { disabled: true },
    );
    setTimeout(() => (allow.disabled = false), ANSWERABLE_AFTER_MS);
    root.replaceChildren(
      h(
        "section",
        { class: "notice row", "aria-label": "This link" },
        h("p", { role: "status" }, question),
        allow,
        button("No", () => answer(false)),
        work?.control,
        h(
          "details",
          {},
          h("summary", {}, "Details"),
          h("p", {}, warning),
          h("pre", { class: "mono", tabindex: 0 }, withheld.map(describe).join("\n")),
        ),
      ),
    );
  }

  openedUrl.changed.add(show);
  show();
  return element;
}
