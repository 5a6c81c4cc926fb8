import type { LineTrouble } from "../../board/networked-board.ts";
import { setText } from "../controls.ts";
import { h } from "../dom.ts";
import { restyle, styleSheet, themedShadow } from "../theme.ts";
import { type BarHost, ControlBar } from "./control-bar.ts";
import { KEY_HELP, type KeyInput } from "./key-input.ts";
import { Notices } from "./notices.ts";
import { Poster } from "./poster.ts";
import css from "./station.css?inline";

const LOG_LINES = 500;
const sheet = styleSheet(css);
const TROUBLES: Record<LineTrouble, string> = {
  unplugged: "No Clock: the cable is unplugged, and the clock comes down it.",
  "clock-off": "No Clock: the clock is switched off (clock=0), and it times every bit on an Econet.",
  "clock-stopped": "No Clock: a monitor in this room has stopped the clock.",
  jammed: "Line Jammed: a monitor in this room is holding the line busy.",
};

export interface ViewEvents {
  /** The poster has been clicked. */
  switchOn(): void;
  /** Some of the station has come into the window. */
  seen(): void;
}

/** What is inside an <econet-station>: the picture and its text for screen readers, and under it keys and messages. */
export class StationView {
  readonly canvas = h("canvas", { "aria-hidden": "true" });
  readonly poster: Poster;
  readonly notices: Notices;
  bar: ControlBar | undefined;
  /** Undefined until the browser has said. */
  inViewport: boolean | undefined;
  private readonly screen: HTMLElement;
  private readonly watchers = h("p", { class: "watchers", part: "watchers", hidden: true });
  private readonly text = h("pre", { class: "visually-hidden" });
  private readonly log = h("div", { class: "visually-hidden", role: "log" });
  private readonly error = h("p", { class: "error", part: "error", role: "alert" });
  private readonly trouble = h("p", { class: "notice", part: "line-trouble" });
  private readonly waiting = h("p", { class: "notice" });
  private readonly root: ShadowRoot;
  private readonly observer: IntersectionObserver;

  constructor(
    private readonly host: BarHost,
    private readonly input: KeyInput,
    { switchOn, seen }: ViewEvents,
  ) {
    this.poster = new Poster(() => (switchOn(), this.takeKeysUnlessTouched()));
    this.notices = new Notices(() => this.takeKeysUnlessTouched());
    // On mousedown, so that focus does not first go to the page.
    const onmousedown = (event: MouseEvent): void => {
      event.preventDefault();
      if (!this.poster.offersButton) input.take();
    };
    this.screen = h(
      "div",
      { class: "screen", part: "screen", onmousedown },
      this.canvas,
      input.element,
      h("span", { class: "hint", part: "hint", "aria-hidden": "true" }),
      this.poster.element,
      h("p", { id: "help", hidden: true }, KEY_HELP),
      this.text,
      this.log,
    );
    const status = h("div", { role: "status" }, this.trouble, this.waiting, this.notices.element);
    const messages = h("div", { class: "messages", part: "messages" }, this.watchers, status, this.error);
    this.root = themedShadow(host, sheet);
    this.root.append(h("div", { class: "case" }, this.screen, messages));
    this.observer = new IntersectionObserver((entries) => {
      this.inViewport = entries.at(-1)!.isIntersecting;
      if (this.inViewport) seen();
    });
  }

  get visible(): boolean {
    return this.inViewport !== false && document.visibilityState === "visible";
  }

  /** A finger's tap brings no touch keyboard, which would hide the machine as it starts. */
  takeKeysUnlessTouched(): void {
    if (!matchMedia("(pointer: coarse)").matches) this.input.take();
  }

  showWatchers(text: string, now: boolean): void {
    this.watchers.textContent = text;
    this.watchers.hidden = !text;
    this.watchers.classList.toggle("now", now);
  }

  watchViewport(watching: boolean): void {
    if (watching) this.observer.observe(this.host);
    else this.observer.disconnect();
  }

  /** Takes the poster away, and gives the picture to draw on. */
  openPicture(): CanvasRenderingContext2D {
    this.poster.hide();
    return this.canvas.getContext("2d", { alpha: false })!;
  }

  clear(): void {
    for (const part of [this.text, this.log, this.error, this.trouble]) part.replaceChildren();
    this.notices.remove(() => true);
  }

  showControls(wanted: boolean): void {
    if (!wanted) return this.bar?.element.remove();
    if (!this.bar) {
      this.bar = new ControlBar(this.host, this.input);
      // Any key switches it on.
      this.bar.element.addEventListener("click", () => this.poster.element.click(), true);
    }
    this.screen.after(this.bar.element);
  }

  /** Puts something under the picture, with any sheets of its own. */
  addUnderScreen(element: Element, ...styles: CSSStyleSheet[]): void {
    restyle(this.host, ...styles);
    this.screen.after(element);
  }

  get hasFocus(): boolean {
    return this.root.activeElement !== null;
  }

  showStation(station: number): void {
    this.input.element.setAttribute("aria-label", `Keyboard of Econet station ${station}`);
    this.log.setAttribute("aria-label", `What station ${station} has shown`);
  }

  /** `lines` are read out, unless the station is out of sight, and stay to be read back. */
  showText(rows: string[], lines: string[]): void {
    const { log } = this;
    setText(this.text, rows.join("\n"));
    if (lines.length === 0) return;
    log.setAttribute("aria-live", this.visible || this.hasFocus ? "polite" : "off");
    log.append(...lines.map((line) => h("div", {}, line)));
    while (log.childElementCount > LOG_LINES) log.firstChild!.remove();
  }

  /** What a download is waiting for, or nothing. */
  showWaiting(line: string): void {
    this.waiting.textContent = line;
  }

  showError(message: string): void {
    this.error.textContent = message;
  }

  showTrouble(trouble: LineTrouble | null): void {
    this.trouble.textContent = trouble ? TROUBLES[trouble] : "";
  }
}
