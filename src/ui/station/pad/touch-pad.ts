import type { Lifetime } from "../../../base/lifetime.ts";
import { h } from "../../dom.ts";
import type { Direction, Layout } from "./layout.ts";

const ROWS = ["up", null, "down"] as const;
const COLUMNS = ["left", null, "right"] as const;

/** A direction pad and buttons. What is held is whatever is under the fingers now, so they may slide. */
export class TouchPad {
  readonly element: HTMLElement;
  private readonly keysAt = new Map<Element, string[]>();
  /** By pointer. */
  private readonly touched = new Map<number, Element | undefined>();

  /** `hold` holds keys in place of those last given. */
  constructor(
    private readonly layout: Layout,
    private readonly hold: (keys: string[]) => void,
    lifetime: Lifetime,
  ) {
    const cross = ROWS.flatMap((row, down) => COLUMNS.map((column, across) => this.cell([row, column], down, across)));
    const buttons = layout.buttons.map(({ name, key }) => this.button(name, key, { part: "pad-button" }, name));
    this.element = h(
      "div",
      {
        class: "pad",
        part: "pad",
        role: "group",
        "aria-label": "Game controls",
        // The focus stays where it is, so that a touch keyboard neither comes nor goes.
        onmousedown: (event) => event.preventDefault(),
        oncontextmenu: (event) => event.preventDefault(),
        onpointerdown: (event) => (this.element.setPointerCapture(event.pointerId), this.follow(event)),
        onpointermove: (event) => this.touched.has(event.pointerId) && this.follow(event),
        onpointerup: (event) => this.lift(event.pointerId),
        onlostpointercapture: (event) => event.target === this.element && this.lift(event.pointerId),
        onpointercancel: (event) => this.lift(event.pointerId),
      },
      h("div", { class: "cross" }, ...cross),
      h("div", { class: "buttons" }, ...buttons),
    );
    const liftAll = (): void => this.lift(...this.touched.keys());
    addEventListener("blur", liftAll, { signal: lifetime.signal });
    lifetime.add(() => (liftAll(), this.element.remove()));
  }

  /** An arrow, or an unseen corner that holds the two beside it. */
  private cell(sides: (Direction | null)[], row: number, column: number): HTMLElement | null {
    const directions = sides.filter((side) => side !== null);
    const keys = directions.flatMap((direction) => this.layout.directions[direction] ?? []);
    if (keys.length === 0 || keys.length < directions.length) return null;
    const [name] = directions;
    const cell = keys.length === 1 ? this.button(name, keys[0], { class: name, part: "pad-arrow" }) : h("span");
    cell.style.gridArea = `${row + 1} / ${column + 1}`;
    this.keysAt.set(cell, keys);
    return cell;
  }

  private button(label: string, key: string, attributes: Record<string, string>, text?: string): HTMLElement {
    // A keyboard or a screen reader gives a click and nothing else.
    const onclick = (event: MouseEvent): void => void (event.detail === 0 && (this.hold([key]), this.show()));
    const button = h("button", { type: "button", "aria-label": label, onclick, ...attributes }, text);
    this.keysAt.set(button, [key]);
    return button;
  }

  private follow({ pointerId, clientX, clientY }: PointerEvent): void {
    const under = (this.element.getRootNode() as ShadowRoot).elementFromPoint(clientX, clientY);
    this.touched.set(pointerId, under ?? undefined);
    this.show();
  }

  private lift(...pointers: number[]): void {
    for (const pointer of pointers) this.touched.delete(pointer);
    this.show();
  }

  private show(): void {
    const held = [...this.touched.values()].flatMap((under) => (under && this.keysAt.get(under)) ?? []);
    for (const [part, keys] of this.keysAt)
      part.classList.toggle(
        "held",
        keys.every((key) => held.includes(key)),
      );
    this.hold(held);
  }
}
