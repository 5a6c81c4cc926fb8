// How the owner's panels reach the hosted servers.

import { backOff } from "../../base/back-off.ts";
import type { CallChannel } from "../../base/checked-calls.ts";
import type { Cancel } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { sharing } from "../../base/sharing.ts";
import { NetworkRoute } from "../../hosted/addresses.ts";
import { CallSocket, type CallsEnding } from "../../hosted/call-socket.ts";
import type { socketDialler } from "../dial-socket.ts";
import { steadyClock } from "../page-room.ts";
import { patientDialler } from "./dial.ts";
import { Keys } from "./keys.ts";

const redialGapMs = backOff(250, 500, 1000, 2000);
/** Calls wait through a restart of about ten seconds, and are then refused until the server is back. */
const PATIENT_TRIES = 8;
const REFUSALS = {
  guest: "This network's disc, users and printouts are on its server. Only its owner can see them here",
  lost: "The server does not answer. This page keeps trying",
  version: "The server has been upgraded. Reload this page",
};

/** Opens a socket and shows the secret. Unless that is cancelled, `ended` is called once, whether or not `admitted` was. */
export function callAsOwner(
  dial: ReturnType<typeof socketDialler>,
  secret: string,
  admitted: (channel: CallChannel) => void,
  ended: (ending: CallsEnding) => void,
): Cancel {
  let cancel = dial(
    (opened) => {
      const socket = CallSocket.enter(opened, steadyClock, secret, admitted);
      const stopListening = socket.ended.add(ended);
      cancel = () => {
        stopListening();
        socket.close();
      };
    },
    () => ended("lost"),
  );
  return () => cancel();
}

/** A page's one socket for the owner's calls, which is opened again whenever it drops. */
class OwnerConnection {
  readonly changed = new Listeners();
  /** The channel, the reason why there is none, or null while one is awaited. */
  host: CallChannel | string | null = null;
  private readonly stopWatching: Cancel;
  private readonly dialler: ReturnType<typeof socketDialler>;
  private hangUp: Cancel = () => {};
  private failures = 0;

  constructor(private readonly keys: Keys) {
    this.dialler = patientDialler(keys.addressOf(NetworkRoute.calls, "ws"));
    this.stopWatching = keys.watch(() => this.dial());
    this.dial();
  }

  close(): void {
    this.stopWatching();
    this.hangUp();
  }

  private dial(): void {
    this.hangUp();
    const secret = this.keys.get("owner");
    if (secret === null) return this.change(REFUSALS.guest);
    if (typeof this.host !== "string") this.change(null);
    const admitted = (channel: CallChannel): void => {
      this.failures = 0;
      this.change(channel);
    };
    this.hangUp = callAsOwner(this.dialler, secret, admitted, (ending) => {
      this.hangUp = steadyClock.after(redialGapMs(this.failures++), () => this.dial());
      if (ending === "refused") this.keys.discard("owner", secret);
      else this.change(ending === "lost" && this.failures < PATIENT_TRIES ? null : REFUSALS[ending]);
    });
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
