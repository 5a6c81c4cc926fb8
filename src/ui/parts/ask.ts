// The one dialog. A panel asks inside its own shadow root, and anything else over the whole page.

import { messageOf } from "../../base/text.ts";
import { ignoreDoubleClicks, setText, takeDrops } from "../controls.ts";
import { type Child, h } from "../dom.ts";
import { styleSheet, themedShadow } from "../theme.ts";
import askCss from "./ask.css?inline";

const TEXT_BOX = ":is(textarea, input:not([type]), [type=password]):read-write:not([hidden] *)";
const askSheet = styleSheet(askCss);

/** Labels by answer. The first is the default, which RETURN in a text box gives. */
export type Answers<Answer extends string> = Partial<Record<Answer, string>>;

export interface Asking<Answer extends string> {
  title: string;
  body: Child[];
  answers?: Answers<Answer>;
  /** If it throws, its message is shown and the question stays open. */
  check?(answer: Answer): unknown;
  /** The label of the button that gives no answer. */
  dismissal?: string;
  /** To answer would lose something, so the dismissal is the default. */
  destroys?: boolean;
  /** To answer only runs `check`, and the dialog stays until it is dismissed. */
  staysOpen?: boolean;
  wide?: boolean;
  /** Styles for the body. */
  sheet?: CSSStyleSheet;
}

/** It is modal. The focus starts on its `autofocus`, or else in its first text box, or else on the dismissal. */
export class Question<Answer extends string> {
  /** Null if the user dismisses it. */
  readonly answer: Promise<Answer | null>;
  readonly dialog: HTMLDialogElement;
  private readonly buttons = h("span", { class: "answers" });
  private readonly failure = h("p", { class: "error", role: "alert" });
  private isChecking = false;
  private offered: Answers<Answer> = {};

  constructor(
    place: ShadowRoot | Document,
    private readonly asking: Asking<Answer>,
  ) {
    const { title, body, answers = {}, dismissal = "Cancel", wide, sheet } = asking;
    const dismiss = h("button", { class: asking.destroys && "primary", onclick: () => dialog.close() }, dismissal);
    const dialog: HTMLDialogElement = (this.dialog = h(
      "dialog",
      { class: wide && "wide", "aria-labelledby": "question", onkeydown: (event) => this.answerByReturn(event) },
      h("h2", { id: "question" }, title),
      h("div", { class: "question-body" }, ...body),
      this.failure,
      h("div", { class: "row" }, this.buttons, dismiss),
    ));
    this.offer(answers);
    const root = place instanceof ShadowRoot ? place : coverPage(place);
    root.adoptedStyleSheets = [...new Set([...root.adoptedStyleSheets, askSheet, sheet ?? askSheet])];
    root.append(dialog);
    dialog.showModal();
    const box = dialog.querySelector<HTMLInputElement>(TEXT_BOX);
    (dialog.querySelector<HTMLElement>("[autofocus]") ?? box ?? dismiss).focus();
    box?.select();
    this.answer = new Promise((resolve) =>
      dialog.addEventListener("close", () => {
        (root === place ? dialog : root.host).remove();
        resolve((dialog.returnValue as Answer) || null);
      }),
    );
  }

  offer(answers: Answers<Answer>): void {
    if (JSON.stringify(answers) === JSON.stringify(this.offered)) return;
    this.offered = answers;
    const buttons = (Object.keys(answers) as Answer[]).map((answer, index) =>
      h(
        "button",
        { class: index === 0 && !this.asking.destroys && "primary", onclick: () => this.give(answer) },
        answers[answer],
      ),
    );
    this.buttons.replaceChildren(...buttons);
  }

  /** With no argument, clears what was shown. */
  showFailure(error: unknown = ""): void {
    setText(this.failure, messageOf(error));
  }

  private async give(answer: Answer): Promise<void> {
    if (this.isChecking) return;
    this.isChecking = true;
    try {
      await this.asking.check?.(answer);
      // The check may have waited for work that changed the question.
      if (answer in this.offered && !this.asking.staysOpen) this.dialog.close(answer);
    } catch (error) {
      this.showFailure(error);
    }
    this.isChecking = false;
  }

  private answerByReturn(event: KeyboardEvent): void {
    if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    this.buttons.querySelector<HTMLElement>(".primary")?.click();
  }
}

/** A drop on it must not reach a machine behind. */
function coverPage({ body }: Document): ShadowRoot {
  const cover = body.appendChild(h("div", { class: "econet-question" }));
  const root = themedShadow(cover);
  takeDrops(cover, () => {});
  ignoreDoubleClicks(root);
  return root;
}

export function ask<Answer extends string>(
  place: ShadowRoot | Document,
  asking: Asking<Answer>,
): Promise<Answer | null> {
  return new Question(place, asking).answer;
}

/** For an Acorn name, which a browser must not correct. */
export function nameBox(value = "", attributes: Record<string, string | number> = {}): HTMLInputElement {
  return h("input", {
    value,
    class: "mono",
    autocapitalize: "off",
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
  });
}

/** A list that scrolls by itself, which a keyboard must be able to reach. */
export function lineList(lines: readonly Child[], className = ""): HTMLUListElement {
  return h("ul", { class: className, tabindex: 0 }, ...lines.map((line) => h("li", {}, line)));
}
