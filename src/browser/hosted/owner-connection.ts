// How the owner's panels reach the hosted servers.

import type { CallChannel } from "../../base/checked-calls.ts";
import type { Cancel } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { Listeners } from "../../base/listeners.ts";
import { sharing } from "../../base/sharing.ts";
import { NetworkRoute } from "../../hosted/addresses.ts";
import { CallSocket, type CallsEnding } from "../../hosted/call-socket.ts";
import { redialGapMs } from "../../wire/link/uplink.ts";
import { steadyClock } from "../page-room.ts";
import { patientDial, type SocketDial } from "./dial.ts";
import { Keys } from "./keys.ts";

/** Calls wait through a restart of about ten seconds, and are then refused until the server is back. */
const PATIENT_TRIES = 8;
const REFUSALS = {
  guest: "This network's disc, users and printouts are on its server. Only its owner can see them here",
  lost: "The server does not answer. This page keeps trying",
  version: "The server has been upgraded. Reload this page",
};

/** Opens a socket and shows the secret. Resolves when that is over, whether or not it was `admitted`. */
export async function callAsOwner(
  dial: SocketDial,
  secret: string,
  call: Lifetime,
  admitted: (channel: CallChannel) => void,
): Promise<CallsEnding> {
  const dialled = await dial(call).catch(() => null);
  if (!dialled) return "lost";
  const socket = CallSocket.enter(dialled.channel, steadyClock, secret, admitted);
  return new Promise((resolve) => {
    socket.ended.add(resolve);
    call.own(socket);
  });
}

/** A page's one socket for the owner's calls, which is opened again whenever it drops. */
class OwnerConnection {
  readonly changed = new Listeners();
  /** The channel, the reason why there is none, or null while one is awaited. */
  host: CallChannel | string | null = null;
  private readonly lifetime = new Lifetime();
  private readonly dial: SocketDial;
  private call: Lifetime | null = null;
  private failures = 0;

  constructor(private readonly keys: Keys) {
    this.dial = patientDial(keys.addressOf(NetworkRoute.calls, "ws"));
    this.lifetime.add(keys.watch(() => void this.callAgain()));
    void this.callAgain();
  }

  close(): void {
    this.lifetime.end();
  }

  private async callAgain(): Promise<void> {
    this.call?.end();
    const call = (this.call = new Lifetime(this.lifetime));
    const secret = this.keys.get("owner");
    if (secret === null) return this.change(REFUSALS.guest);
    if (typeof this.host !== "string") this.change(null);
    const ending = await callAsOwner(this.dial, secret, call, (channel) => {
      this.failures = 0;
      this.change(channel);
    });
    if (call.ended) return;
    call.after(steadyClock, redialGapMs(this.failures++), () => void this.callAgain());
    if (ending === "refused") this.keys.discard("owner", secret);
    else this.change(ending === "lost" && this.failures < PATIENT_TRIES ? null : REFUSALS[ending]);
  }

  private change(host: CallChannel | string | null): void {
    if (host === this.host) return;
    this.host = host;
    this.changed.emit();
  }
}

const share = sharing<OwnerConnection>();

/** Calls `found` as a `ServerSource` does. */
export function followOwnerConnection(network: string, found: (host: CallChannel | string | null) => void): Cancel {
  const { thing: connection, release } = share(network, () => new OwnerConnection(new Keys(network)));
  const stopListening = connection.changed.add(() => found(connection.host));
  found(connection.host);
  return () => {
    stopListening();
    release();
  };
}
