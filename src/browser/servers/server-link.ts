import { forwardCalls, invoke } from "../../base/call-table.ts";
import { hearing } from "../../base/check.ts";
import type { CallChannel } from "../../base/checked-calls.ts";
import type { Cancel } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { DiscError } from "../../fileserver/disc.ts";
import { checkOwnerEvent, OWNER_CALLS, type OwnerApi, ownerAt, type OwnerEvent } from "../../servers/owner-api.ts";

/** Calls `found` with each new host's channel, with the reason why there is none, or with null while one is awaited. */
export type ServerSource = (found: (host: CallChannel | string | null) => void) => Cancel;

const LEFT = "This page has left the room";

type Call = (host: OwnerApi) => void;

/** Follows one server from host to host. A call that a takeover interrupts is made again to the new host. */
export class ServerLink {
  readonly owner: OwnerApi = forwardCalls(OWNER_CALLS, (name, values) => this.call(name, values));
  /** The server has a new host, or is known to have none in this browser. */
  readonly moved = new Listeners();
  readonly announced = new Listeners<OwnerEvent>();
  private readonly calls = new Map<Call, (reason: Error) => void>();
  private readonly stopWatching: Cancel;
  private readonly hear = hearing(checkOwnerEvent, (event) => this.announced.emit(event));
  private channel: CallChannel | null = null;
  private host: OwnerApi | null = null;
  /** Why calls cannot be made, once that is known. */
  private refusal: string | null = null;

  constructor(source: ServerSource) {
    this.stopWatching = source((host) => this.follow(host));
  }

  private call(name: keyof OwnerApi, values: unknown[]): Promise<unknown> {
    if (this.refusal) return Promise.reject(new DiscError(this.refusal));
    return new Promise((resolve, reject) => {
      const call: Call = (host) => {
        void invoke(host, name, values)
          .then(resolve, reject)
          .finally(() => this.calls.delete(call));
      };
      this.calls.set(call, reject);
      if (this.host) call(this.host);
    });
  }

  close(): void {
    this.stopWatching();
    this.moved.clear();
    this.follow(LEFT);
  }

  private follow(host: CallChannel | string | null): void {
    if (this.refusal === LEFT) return;
    this.channel?.removeEventListener("message", this.hear);
    this.channel = this.host = this.refusal = null;
    if (typeof host === "string") this.refuse(host);
    else if (host) this.joinHost(host);
  }

  private joinHost(channel: CallChannel): void {
    this.channel = channel;
    channel.addEventListener("message", this.hear);
    this.host = ownerAt(channel);
    for (const call of this.calls.keys()) call(this.host);
    this.moved.emit();
  }

  private refuse(reason: string): void {
    this.refusal = reason;
    for (const reject of this.calls.values()) reject(new DiscError(reason));
    this.calls.clear();
    this.moved.emit();
  }
}
