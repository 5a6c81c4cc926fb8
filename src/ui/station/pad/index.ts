// Gives a machine the pad that its `pad` setting asks for, or else the one that its running program does.

import { Lifetime } from "../../../base/lifetime.ts";
import { type PadControl, readSetting, type StationSettings } from "../../../browser/settings.ts";
import type { Machine } from "../../../machine/machine.ts";
import { padRemark } from "../../../machine/program.ts";
import { styleSheet } from "../../theme.ts";
import type { StationView } from "../view.ts";
import { followGamePads } from "./game-pads.ts";
import { layoutFor } from "./layout.ts";
import css from "./pad.css?inline";
import { TouchPad } from "./touch-pad.ts";

const LOOK_MS = 250;
const sheet = styleSheet(css);

export function fitPad(session: { settings: StationSettings }, view: StationView, machine: Machine): void {
  let fitted = { name: "", lifetime: new Lifetime() };
  const look = (): void => {
    const remark = session.settings.pad ? undefined : padRemark(machine);
    const name = JSON.stringify([session.settings.pad, remark]);
    if (name === fitted.name) return;
    fitted.lifetime.end();
    fitted = { name, lifetime: new Lifetime(machine.lifetime) };
    try {
      const controls = session.settings.pad ?? readSetting("pad", remark);
      if (controls?.length) fit(controls, view, machine, fitted.lifetime);
    } catch (error) {
      view.notices.show({ text: `In the program's REM, ${(error as Error).message}`, topic: "pad" });
    }
  };
  const timer = setInterval(look, LOOK_MS);
  machine.lifetime.add(() => clearInterval(timer));
  look();
}

function fit(controls: PadControl[], view: StationView, machine: Machine, lifetime: Lifetime): void {
  const layout = layoutFor(controls);
  view.addUnderScreen(new TouchPad(layout, holderOf(machine, "touch"), lifetime).element, sheet);
  followGamePads({ layout, hasFocus: () => view.hasFocus, hold: holderOf(machine, "game pad") }, lifetime);
}

/** Only changes are passed on, so a key that the loss of the focus has let go stays up until it is pressed again. */
function holderOf({ keyboard }: Machine, holder: string): (keys: string[]) => void {
  let held: string[] = [];
  return (keys) => {
    for (const key of held) if (!keys.includes(key)) keyboard.hold(holder, key, false);
    for (const key of keys) if (!held.includes(key)) keyboard.hold(holder, key, true);
    held = keys;
  };
}
