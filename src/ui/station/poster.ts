import { h } from "../dom.ts";

export type PosterState = "off" | "starting" | "failed";

const BANNERS = {
  B: "BBC Computer 32K\n\nEconet Station\n\nBASIC\n\n>_",
  Master: "Acorn MOS\n\nEconet Station\n\nBASIC\n\n>_",
};

/** What stands in for the picture while there is no machine. The page can supply its own, with `slot="poster"`. */
export class Poster {
  readonly element: HTMLElement;
  private readonly banner = h("div", { class: "banner", "aria-hidden": "true" });
  readonly button = h("button", { type: "button", part: "start-button" });
  private readonly progress = h("p", {}, "Switching on…");

  constructor(switchOn: () => void) {
    const picture = h("slot", { name: "poster" }, this.banner);
    const onclick = (): unknown => this.offersButton && switchOn();
    const attributes = { class: "poster", part: "poster", hidden: true, onclick };
    this.element = h("div", attributes, picture, this.button, this.progress);
  }

  get offersButton(): boolean {
    return this.element.classList.contains("offering");
  }

  show(state: PosterState, model: keyof typeof BANNERS = "B", offer?: string): void {
    const name = model === "B" ? "BBC Micro" : "Master 128";
    // One that starts with its page has had no poster, and should not flash one.
    if (state === "off") this.element.dataset.pictured = "";
    if (state === "failed") delete this.element.dataset.pictured;
    if (state === "off") this.banner.textContent = BANNERS[model];
    this.button.textContent = state === "failed" ? "Try again" : (offer ?? `Switch on the ${name}`);
    this.button.hidden = state === "starting";
    this.progress.hidden = state !== "starting";
    this.element.hidden = false;
    this.element.classList.toggle("offering", state !== "starting");
  }

  hide(): void {
    delete this.element.dataset.pictured;
    this.element.hidden = true;
    this.element.classList.remove("offering");
  }

  focus(): void {
    this.button.focus({ preventScroll: true });
  }
}
