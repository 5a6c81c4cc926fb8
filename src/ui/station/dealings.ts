import type { KeptMachine } from "../../browser/kept-machines.ts";
import type { Address } from "../../econet/address.ts";
import { ADDRESS_BYTES, Step } from "../../econet/frame.ts";
import { Port } from "../../econet/ports.ts";
import type { TrafficMessage } from "../../wire/message.ts";

/** The packets of one load or save follow each other sooner than this. */
const BETWEEN_PACKETS_MS = 200;
/** By now the ROM has given up on an answer. */
const UNANSWERED_MS = 60_000;

export type Frame = Pick<TrafficMessage, "from" | "to" | "step" | "bytes">;

/** Follows one station's frames, to tell whether it is in the middle of something with a file server. */
export class Dealings {
  private server: Address | undefined;
  private isServersTurn = false;
  private busyUntilMs: number | undefined;

  /** `hadAny` is for a machine that has resumed. Times are the machine's own. */
  constructor(private readonly hadAny: boolean) {}

  at(nowMs: number): KeptMachine["dealings"] {
    if (this.busyUntilMs === undefined) return this.hadAny ? "finished" : "none";
    return nowMs < this.busyUntilMs ? "unsure" : "finished";
  }

  /** Gives whether the frame is part of one. */
  hear({ from, to, step, bytes }: Frame, station: Address, nowMs: number): boolean {
    if (step === Step.scout && from === station && bytes[ADDRESS_BYTES + 1] === Port.fileServer) this.server = to;
    if (from !== this.server && to !== this.server) return false;
    if (step === Step.data) this.isServersTurn = from === station;
    const isAwaiting = this.isServersTurn || step !== Step.finalAck;
    this.busyUntilMs = nowMs + (isAwaiting ? UNANSWERED_MS : BETWEEN_PACKETS_MS);
    return true;
  }
}
