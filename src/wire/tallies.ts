import { type Check, listOf, number, shape } from "../base/check.ts";
import type { Address } from "../econet/address.ts";
import { Step } from "../econet/frame.ts";
import type { TrafficMessage } from "./message.ts";

/** Some frames from one station to another: enough for a picture of who is talking. */
export interface Tally {
  from: Address;
  to: Address;
  frames: number;
  /** When the latest scout among them was sent; 0 if none was. */
  scoutMs: number;
}

export const checkTallies: Check<Tally[]> = listOf(
  shape({ from: number, to: number, frames: number, scoutMs: number }),
);

/** The tally of one message, added to that of the earlier ones between the same stations. */
export function tallyOf({ type, step, from, to }: TrafficMessage, nowMs: number, earlier?: Tally): Tally {
  const frames = (earlier?.frames ?? 0) + (type === "frame" ? 1 : 0);
  return { from, to, frames, scoutMs: step === Step.scout ? nowMs : (earlier?.scoutMs ?? 0) };
}
