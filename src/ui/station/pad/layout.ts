// Which keys a pad's directions and buttons hold.

import type { PadControl } from "../../../browser/settings.ts";

export const DIRECTIONS = ["up", "down", "left", "right"] as const;
export type Direction = (typeof DIRECTIONS)[number];

export interface Layout {
  directions: Partial<Record<Direction, string>>;
  /** Fire is first. */
  buttons: PadControl[];
}

/** The numbers are those of the Gamepad API's standard mapping. */
const CROSS = { up: 12, down: 13, left: 14, right: 15 };
const STICK = { up: [1, -1], down: [1, 1], left: [0, -1], right: [0, 1] };
/** Of the stick's full travel. A diagonal is 0.7 each way. */
const STICK_THRESHOLD = 0.5;

export function layoutFor(controls: PadControl[]): Layout {
  const layout: Layout = { directions: {}, buttons: [] };
  for (const { name, key } of controls) {
    const direction = DIRECTIONS.find((direction) => direction === name.toLowerCase());
    if (direction) layout.directions[direction] = key;
    else if (name.toLowerCase() === "fire") layout.buttons.unshift({ name: "Fire", key });
    else layout.buttons.push({ name, key });
  }
  return layout;
}

export function keysHeldBy({ axes, buttons }: Pick<Gamepad, "axes" | "buttons">, layout: Layout): string[] {
  const pushed = DIRECTIONS.filter((direction) => {
    const [axis, sign] = STICK[direction];
    return buttons[CROSS[direction]]?.pressed || axes[axis] * sign > STICK_THRESHOLD;
  });
  const pressed = layout.buttons.filter((_, number) => number < CROSS.up && buttons[number]?.pressed);
  return [...pushed.flatMap((direction) => layout.directions[direction] ?? []), ...pressed.map(({ key }) => key)];
}
