import { amount, argument, number, someOf } from "../base/check.ts";
import { checkClock, type Clock } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { DelayLine } from "./delay-line.ts";
import { isTraffic, type WireMessage } from "./message.ts";
import { type Random, seededRandom } from "../base/seeded-random.ts";
import type { Wire } from "./wire.ts";

export interface MemoryBusOptions {
  seed?: number;
  /** One way. */
  delayMs?: number;
  /** Up to this much more delay, at random. */
  jitterMs?: number;
  /** The chance, 0 to 1, that a frame has one bit flipped. */
  corruption?: number;
  /** The chance that a frame or a verdict is lost. */
  loss?: number;
}

const checkOptions = someOf<MemoryBusOptions>({
  seed: number,
  delayMs: amount(),
  jitterMs: amount(),
  corruption: amount(1),
  loss: amount(1),
});

/** A bus inside one program, with seeded delay and faults. */
export class MemoryBus {
  /** May be changed at any time. */
  readonly options: Required<MemoryBusOptions>;
  /** @internal Each message as it is sent, unless it is lost. */
  readonly carried = new Listeners<WireMessage>();
  private readonly ends = new Set<Listeners<WireMessage>>();
  private readonly random: Random;

  constructor(
    private readonly clock: Clock,
    options: MemoryBusOptions = {},
  ) {
    argument("clock", clock, checkClock);
    const given = argument("options", options, checkOptions);
    this.options = { seed: 1, delayMs: 0, jitterMs: 0, corruption: 0, loss: 0, ...given };
    this.random = seededRandom(this.options.seed);
  }

  /** A new end. Closing it without a goodbye looks to the others like a crash. */
  connect(): Wire {
    const { ends, options } = this;
    const end = new Listeners<WireMessage>();
    const outgoing = new DelayLine(this.clock);
    ends.add(end);
    return {
      get roundTripMs() {
        return 2 * (options.delayMs + options.jitterMs) + 1;
      },
      send: (sent) => {
        const message = ends.has(end) && this.damage(sent);
        if (!message) return;
        this.carried.emit(message);
        outgoing.push(options.delayMs + options.jitterMs * this.random(), () => {
          for (const other of ends) if (other !== end) other.emit(message);
        });
      },
      listen: (listener) => end.add(listener),
      close: () => void ends.delete(end),
    };
  }

  private damage(message: WireMessage): WireMessage | null {
    if (!isTraffic(message)) return message;
    if (this.random() < this.options.loss) return null;
    if (message.type !== "frame" || this.random() >= this.options.corruption) return message;
    const bytes = message.bytes.slice();
    const bit = Math.floor(this.random() * bytes.length * 8);
    bytes[bit >> 3] ^= 1 << (bit & 7);
    return { ...message, bytes };
  }
}
