import { argument, passed, printable } from "../base/check.ts";
import type { Cancel } from "../base/clock.ts";
import { Listeners } from "../base/listeners.ts";
import { checkMessage } from "./check-message.ts";
import { WIRE_VERSION, type WireMessage } from "./message.ts";
import type { Wire } from "./wire.ts";

/** Joins every page and Worker of one origin that names the same room. */
export class BroadcastWire implements Wire {
  /** Far more than the channel needs, because a Worker on a busy computer may wait this long for its turn. */
  readonly roundTripMs: number = 150;
  private readonly listeners = new Listeners<WireMessage>();
  private channel: BroadcastChannel | null;

  constructor(room: string) {
    this.channel = new BroadcastChannel(`jsbeeb-econet/${argument("room", room, printable)}`);
    this.channel.onmessage = ({ data }: MessageEvent<unknown>) => this.receive(data);
  }

  send(message: WireMessage): void {
    this.channel?.postMessage([WIRE_VERSION, message]);
  }

  listen(listener: (message: WireMessage) => void): Cancel {
    return this.listeners.add(listener);
  }

  close(): void {
    this.channel?.close();
    this.channel = null;
  }

  private receive(data: unknown): void {
    if (!Array.isArray(data) || data[0] !== WIRE_VERSION) return;
    const message = passed(checkMessage, data[1]);
    if (message) this.listeners.emit(message);
  }
}
