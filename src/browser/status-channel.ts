import { passed } from "../base/check.ts";

/** How the tabs of a room talk about one duty. Tabs of other versions speak it too, so its messages are fixed. */
export interface StatusProtocol<Status> {
  /** Names the channel, and the seat of the tab that leads. */
  role: string;
  /** How long a leader that has gone quiet without resigning is waited for. It may only be busy. */
  takeoverDelayMs: number;
  /** Asks the leader to say its status again. */
  ask: unknown;
  /** The leader has let the duty go. */
  resign: unknown;
  /** A message's `notice` is not repeated to a tab that asks later. */
  encode(status: Status): object;
  /** Throws a `BadMessageError` for anything else. */
  decode(message: unknown): Status;
}

const CHANNEL_VERSION = 1;

/** Carries a leader's status to the other tabs of a room. `heard` gets null when the leader resigns. */
export class StatusChannel<Status> {
  private readonly channel: BroadcastChannel;
  private posted: object | null = null;

  constructor(
    private readonly protocol: StatusProtocol<Status>,
    room: string,
    private readonly heard: (status: Status | null) => void,
  ) {
    this.channel = new BroadcastChannel(`jsbeeb-econet-${protocol.role}/${CHANNEL_VERSION}/${room}`);
    this.channel.onmessage = ({ data }: MessageEvent<unknown>) => this.hear(data);
    this.channel.postMessage(protocol.ask);
  }

  post(status: Status): void {
    const message = this.protocol.encode(status);
    if (JSON.stringify(message) === JSON.stringify(this.posted)) return;
    this.posted = { ...message, notice: undefined };
    this.channel.postMessage(message);
    this.heard(status);
  }

  /** For a leader whose place another tab has taken. */
  fallSilent(): void {
    this.posted = null;
  }

  resign(): void {
    this.fallSilent();
    this.channel.postMessage(this.protocol.resign);
  }

  close(): void {
    this.channel.close();
  }

  private hear(message: unknown): void {
    const { ask, resign, decode } = this.protocol;
    const status = passed(decode, message);
    if (status === undefined) {
      if (isSignal(message, resign)) this.heard(null);
      else if (isSignal(message, ask) && this.posted) this.channel.postMessage(this.posted);
    } else if (!this.posted) {
      this.heard(status);
    }
  }
}

/** A signal is a plain value, or an object with nothing but a `type`. */
function isSignal(message: unknown, signal: unknown): boolean {
  const [heard, meant] = [message, signal].map((value) => (value as { type?: unknown } | null)?.type ?? value);
  return heard === meant;
}
