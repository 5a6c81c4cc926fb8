import type { ZxStation } from "../../sinclair/zx/zx-station.ts";
import { h } from "../dom.ts";
import { following } from "./parts.ts";

const MOST_CHARACTERS = 32_000;
const MOST_PIECES = 2000;
const [WIDTH, HEIGHT] = [256, 192];
const ATTRIBUTES = (WIDTH * HEIGHT) / 8;
const Attribute = { bright: 0x40, flash: 0x80 } as const;
const FLASH_MS = 320;
/** The codes that a Spectrum gives these keys. */
const NAMED_KEYS: Record<string, string | undefined> = { Enter: "\n", Backspace: "\x0c" };

/** What the Z80 prints, and its display if its program draws one. */
export class ZxConsole {
  private readonly log = h("pre", { class: "console", role: "log", tabindex: 0, "aria-label": "Console" });
  private readonly canvas = h("canvas", {
    width: WIDTH,
    height: HEIGHT,
    hidden: true,
    tabindex: 0,
    role: "img",
    "aria-label": "The program's display. Keys pressed here go to it.",
    onkeydown: (event) => this.press(event),
  });
  private readonly picture = new ImageData(WIDTH, HEIGHT);
  private characters = 0;
  readonly element = h("div", { class: "monitor" }, this.canvas, this.log);

  constructor(private readonly type: (key: string) => void) {}

  follow(zx: ZxStation): void {
    zx.printed.add((text) => this.print(text));
    zx.stopped.add(() => this.remark("The program has stopped"));
    const refresh = (nowMs: number): void => {
      this.canvas.hidden = !zx.host.drawn;
      if (zx.host.drawn) this.draw(zx.host.display, Math.floor(nowMs / FLASH_MS) % 2 === 1);
      requestAnimationFrame(refresh);
    };
    requestAnimationFrame(refresh);
  }

  clear(remark?: string): void {
    this.log.replaceChildren();
    this.characters = 0;
    if (remark) this.remark(remark);
  }

  private remark(text: string): void {
    this.print(`${/[^\n]$/.test(this.log.textContent ?? "") ? "\n" : ""}[${text}]\n`);
  }

  private print(text: string): void {
    const { log } = this;
    following(log, () => {
      log.append(text);
      this.characters += text.length;
      while (log.childNodes.length > (this.characters > MOST_CHARACTERS ? 1 : MOST_PIECES)) {
        this.characters -= (log.removeChild(log.firstChild!) as Text).length;
      }
    });
  }

  private press(event: KeyboardEvent): void {
    const key = event.key.length === 1 ? event.key : NAMED_KEYS[event.key];
    if (!key || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.type(key);
  }

  private draw(display: Uint8Array, flashing: boolean): void {
    const { data } = this.picture;
    for (let y = 0, pixel = 0; y < HEIGHT; y++) {
      // A row's address has its third of the screen, then its line in the character, then its character row.
      const row = ((y & 0xc0) << 5) | ((y & 0x07) << 8) | ((y & 0x38) << 2);
      for (let x = 0; x < WIDTH; x++) {
        const attribute = display[ATTRIBUTES + (y >> 3) * (WIDTH / 8) + (x >> 3)];
        const set = (display[row + (x >> 3)] & (0x80 >> (x & 7))) !== 0;
        const colour = set === (flashing && (attribute & Attribute.flash) !== 0) ? attribute >> 3 : attribute;
        const level = attribute & Attribute.bright ? 0xff : 0xd7;
        data[pixel++] = colour & 2 ? level : 0;
        data[pixel++] = colour & 4 ? level : 0;
        data[pixel++] = colour & 1 ? level : 0;
        data[pixel++] = 0xff;
      }
    }
    this.canvas.getContext("2d")!.putImageData(this.picture, 0, 0);
  }
}
