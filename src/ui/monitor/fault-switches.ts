import type { Cancel } from "../../base/clock.ts";
import { MAX_ADDED_DELAY_MS } from "../../wire/check-message.ts";
import { CLEAN_LINE, FRAME_FAULTS, type FrameFault, type LineConditions } from "../../wire/message.ts";
import type { Room } from "../../wire/room.ts";
import { checkbox, field, setText } from "../controls.ts";
import { h } from "../dom.ts";

const FRAME_FAULT_WORDS: Record<FrameFault, { button: string; armed: string }> = {
  corrupt: { button: "Corrupt it", armed: "be corrupted" },
  drop: { button: "Drop it", armed: "be dropped" },
  collide: { button: "Make it collide", armed: "collide" },
};
/** By step. */
const TARGETS = ["scout or broadcast", "scout's ack or reply", "data frame", "final ack"];

/** Faults for the whole room. The switches show what this monitor asks for, and the notice what is in force. */
export class FaultSwitches {
  readonly element: HTMLElement;
  readonly notice = h("p", { class: "notice", role: "status" });
  private room: Room | null = null;
  private asked: LineConditions = CLEAN_LINE;
  private armed: FrameFault | null = null;
  private armedStep: number | undefined;
  private armedHere: FrameFault | null = null;
  private readonly buttons = FRAME_FAULTS.map((fault) =>
    h(
      "button",
      { onclick: () => this.armAsChosen(this.armed === fault ? null : fault) },
      FRAME_FAULT_WORDS[fault].button,
    ),
  );
  private readonly target = h(
    "select",
    { onchange: () => this.armed && this.armAsChosen(this.armed) },
    ...["frame", ...TARGETS].map((text) => h("option", {}, text)),
  );
  private readonly jam = checkbox("Jam the line", (jammed) => this.ask({ jammed }));
  private readonly stopClock = checkbox("Stop the clock", (clockStopped) => this.ask({ clockStopped }));
  private readonly delay = h("input", {
    type: "number",
    min: 0,
    max: MAX_ADDED_DELAY_MS,
    onchange: () => this.delayTyped(),
  });
  private readonly error = h("p", { class: "error", role: "alert" });

  constructor() {
    this.element = h(
      "div",
      {},
      h("div", { class: "row" }, field("The next", this.target), ...this.buttons),
      h(
        "p",
        { class: "row switches" },
        this.jam.label,
        this.stopClock.label,
        field("Delay each frame (ms)", this.delay),
      ),
      this.error,
      h(
        "p",
        { class: "muted" },
        "Faults hold for the whole room, and end when this monitor closes. " +
          "The ROMs retry most things, so one spoilt frame usually shows as a failed row and then a good one.",
      ),
    );
  }

  /** Cancelling takes back whatever this monitor asked for. */
  control(room: Room): Cancel {
    this.room = room;
    this.armed = this.armedHere = null;
    this.delay.value = "0";
    const stops = [
      room.roster.changed.add(() => this.draw()),
      room.faultChanged.add(({ fault, step }) => {
        this.armed = fault;
        this.armedStep = step;
        if (fault !== this.armedHere) this.armedHere = null;
        this.draw();
      }),
    ];
    this.draw();
    return () => {
      for (const stop of stops) stop();
      if (this.armedHere) room.armFault(null);
      // Another monitor on this page speaks through the same node, so only our own are undone.
      if (this.asked.jammed) this.ask({ jammed: false });
      if (this.asked.clockStopped) this.ask({ clockStopped: false });
      if (this.asked.delayMs > 0) this.ask({ delayMs: 0 });
      this.room = null;
    };
  }

  arm(fault: FrameFault | null, step?: number): void {
    if (!this.room) throw new Error("The monitor is not in a page");
    this.room.armFault(fault, step);
    this.armedHere = fault;
  }

  private armAsChosen(fault: FrameFault | null): void {
    const step = this.target.selectedIndex - 1;
    this.arm(fault, step < 0 ? undefined : step);
  }

  private ask(changes: Partial<LineConditions>): void {
    this.asked = { ...this.asked, ...changes };
    this.room?.setConditions(changes);
    this.draw();
  }

  private delayTyped(): void {
    const { valid } = this.delay.validity;
    this.delay.ariaInvalid = `${!valid}`;
    setText(this.error, valid ? "" : `The delay must be a whole number of ms from 0 to ${MAX_ADDED_DELAY_MS}.`);
    if (valid) this.ask({ delayMs: Number(this.delay.value) });
  }

  private draw(): void {
    const { asked, armed } = this;
    const line = this.room?.roster.conditions ?? CLEAN_LINE;
    this.buttons.forEach((button, index) => (button.ariaPressed = `${FRAME_FAULTS[index] === armed}`));
    this.jam.input.checked = asked.jammed;
    this.stopClock.input.checked = asked.clockStopped;
    const by = (name: keyof LineConditions): string => (line[name] === asked[name] ? "" : " by another monitor");
    const inForce = [
      line.jammed && `The line is jammed${by("jammed")}`,
      line.clockStopped && `The clock is stopped${by("clockStopped")}`,
      line.delayMs > 0 && `Each frame is delayed ${line.delayMs} ms${by("delayMs")}`,
      armed && `The next ${TARGETS[this.armedStep ?? -1] ?? "frame"} will ${FRAME_FAULT_WORDS[armed].armed}`,
    ];
    setText(this.notice, inForce.flatMap((fault) => (fault ? `${fault}.` : [])).join(" "));
  }
}
