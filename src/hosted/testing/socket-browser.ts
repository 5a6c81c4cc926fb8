// A browser's part, in a script: a room that is linked to a running command by a real WebSocket.

import { once } from "node:events";
import { WebSocket } from "ws";
import { wallClock } from "../../base/clock.ts";
import { Station } from "../../econet/station.ts";
import { Client } from "../../fileserver/testing/client.ts";
import { discOf, ownerAt } from "../../servers/owner-api.ts";
import { randomToken } from "../../wire/link/admission.ts";
import { HOST } from "../../wire/link/trust.ts";
import { Uplink } from "../../wire/link/uplink.ts";
import { MemoryBus } from "../../wire/memory-wire.ts";
import { Room } from "../../wire/room.ts";
import { BINDING, NETWORK_END } from "../addresses.ts";
import { CallSocket } from "../call-socket.ts";

export const routeAt = (site: string, route: string) => `${site.replace(/^http/, "ws")}network/${route}`;
export const secretIn = (output: string) => /#owner=(\w+)/.exec(output)![1];

export class SocketBrowser {
  readonly room: Room;
  private readonly uplink: Uplink;

  constructor(site: string, { route = "guest", secret = "", badge = randomToken(), headers = {} } = {}) {
    const bus = new MemoryBus(wallClock);
    this.room = new Room(bus.connect());
    const dial = async (attempt) => {
      const channel = new WebSocket(routeAt(site, route), { headers }).on("error", () => {});
      attempt.add(() => channel.readyState === WebSocket.CONNECTING && channel.terminate());
      // What came with the handshake must wait until the link is listening.
      channel.once("open", () => (channel.pause(), setImmediate(() => channel.resume())));
      await once(channel, "open").catch(() => Promise.reject(new Error("It does not answer")));
      return { channel, binding: BINDING };
    };
    const admit = { secret, badge };
    this.uplink = new Uplink({ wire: bus.connect(), clock: wallClock, dial, admit, trust: HOST, farEnd: NETWORK_END });
  }

  /** Null while the link is up. */
  get ending() {
    const { cause, status } = this.uplink;
    return status.state === "connecting" ? undefined : cause && { cause, reason: status.problem };
  }

  /** Resolves when the link is up; with false, when it is down. */
  async linked(up = true) {
    while (up ? this.ending !== null : !this.ending) {
      await new Promise<void>((resolve) => {
        const stop = this.uplink.changed.add(() => resolve(stop()));
      });
    }
    return this.ending;
  }

  async addClient(station?: number) {
    await this.linked();
    return new Client(new Station(await this.room.claimStation({ station })));
  }

  close() {
    this.room.close();
    this.uplink.close();
  }
}

/** The calls of the owner's panels. Rejects with the way that the socket ended. */
export function connectOwner(site: string, secret: string) {
  return new Promise<{ host; disc; socket: CallSocket }>((resolve, reject) => {
    const socket = CallSocket.enter(new WebSocket(routeAt(site, "calls")), wallClock, secret, () => {
      const host = ownerAt(socket);
      resolve({ host, disc: discOf(host), socket });
    });
    socket.ended.add((ending) => reject(new Error(ending)));
  });
}
