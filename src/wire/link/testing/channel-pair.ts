import { DelayLine } from "../../delay-line.ts";

class MemoryChannel {
  binaryType = "blob";
  bufferedAmount = 0;
  /** While this is set, what it sends is lost without a sign. */
  cut = false;
  closed = false;
  other: MemoryChannel;
  sent = 0;
  private readonly listeners = { message: [], close: [], error: [] };
  private readonly line: DelayLine;

  constructor(
    clock,
    private readonly delayMs: number,
  ) {
    this.line = new DelayLine(clock);
  }

  addEventListener(type, listener) {
    this.listeners[type].push(listener);
  }

  send(data) {
    if (this.closed) throw new Error("The channel is closed");
    this.sent++;
    this.deliver("message", { data: typeof data === "string" ? data : data.slice().buffer });
  }

  close() {
    this.closed = true;
    this.deliver("close", {});
  }

  private deliver(type, event) {
    if (!this.cut) this.line.push(this.delayMs, () => this.other.listeners[type].forEach((heard) => heard(event)));
  }
}

/** The two ends of a connection on a simulated clock. `delayMs` is one way. */
export function channelPair(clock, delayMs = 0) {
  const ends = [new MemoryChannel(clock, delayMs), new MemoryChannel(clock, delayMs)];
  [ends[0].other, ends[1].other] = [ends[1], ends[0]];
  return ends;
}
