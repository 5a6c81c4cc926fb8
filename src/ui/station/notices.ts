import { button } from "../controls.ts";
import { h } from "../dom.ts";

const MAX_NOTICES = 3;

export interface Advice {
  text: string;
  /** A button on the notice. */
  action?: { label: string; run(): void };
  /** What it gives the state of, if that can change. It then replaces older notices on the same topic, with nothing if it has no text. */
  topic?: string;
}

/** The latest few things that a station has had to say. */
export class Notices {
  readonly element = h("div");
  /** Oldest first. */
  private readonly shown = new Map<HTMLElement, Advice>();

  constructor(private readonly dismissed: () => void) {}

  show(advice: Advice): void {
    const { text, action, topic } = advice;
    const dismiss = (): void => {
      this.remove((other) => other === advice);
      this.dismissed();
    };
    const notice = h(
      "p",
      { class: "notice", part: "notice" },
      h("span", {}, text),
      action && button(action.label, () => (dismiss(), action.run())),
      button(action ? "Not now" : "OK", dismiss),
    );
    this.remove((other) => other.text === text || (!!topic && other.topic === topic));
    if (text === "") return;
    const [oldest] = this.shown.values();
    if (this.shown.size === MAX_NOTICES) this.remove((other) => other === oldest);
    this.shown.set(notice, advice);
    this.element.append(notice);
  }

  remove(isUnwanted: (advice: Advice) => boolean): void {
    for (const [notice, advice] of this.shown) {
      if (!isUnwanted(advice)) continue;
      notice.remove();
      this.shown.delete(notice);
    }
  }
}
