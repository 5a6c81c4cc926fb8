import type { TrafficMessage, WireMessage } from "./message.ts";

export const RECENT_LIMITS = { ms: 30_000, messages: 2000, bytes: 256 * 1024 };

export interface Recalled {
  atMs: number;
  message: TrafficMessage;
}

/** The latest frames and verdicts that a node has sent or heard, kept for a monitor that opens later. */
export class RecentTraffic {
  /** Oldest first. */
  readonly kept: Recalled[] = [];
  private bytes = 0;

  /** Any other message only marks the time, so that old frames go even from a quiet room. */
  add(message: WireMessage, atMs: number): void {
    const { kept } = this;
    if (message.type === "frame" || message.type === "idle") {
      kept.push({ atMs, message });
      this.bytes += message.bytes.length;
    }
    const { ms, messages, bytes } = RECENT_LIMITS;
    while (kept.length > messages || this.bytes > bytes || kept[0]?.atMs < atMs - ms) {
      this.bytes -= kept.shift()!.message.bytes.length;
    }
  }
}
