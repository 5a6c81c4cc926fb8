// A browser's part, in a script: a room that is linked to a running command by a real WebSocket.

import { WebSocket } from "ws";
import { wallClock } from "../../base/clock.ts";
import { Listeners } from "../../base/listeners.ts";
import { Station } from "../../econet/station.ts";
import { Client } from "../../fileserver/testing/client.ts";
import { discOf, ownerAt } from "../../servers/owner-api.ts";
import { randomToken } from "../../wire/link/admission.ts";
import type { Ending } from "../../wire/link/link.ts";
import { MemoryBus } from "../../wire/memory-wire.ts";
import { Room } from "../../wire/room.ts";
import { CallSocket } from "../call-socket.ts";
import { Visitor } from "../visitor.ts";

export const routeAt = (site: string, route: string) => `${site.replace(/^http/, "ws")}network/${route}`;
export const secretIn = (output: string) => /#owner=(\w+)/.exec(output)![1];

export class SocketBrowser {
  /** Null while the link is up. */
  ending: Ending | null | undefined;
  readonly room: Room;
  private readonly reported = new Listeners();
  private readonly visitor: Visitor;

  constructor(site: string, { route = "guest", secret = "", badge = randomToken(), headers = {} } = {}) {
    const bus = new MemoryBus(wallClock);
    this.room = new Room(bus.connect());
    const dial = (opened, failed) => {
      const socket = new WebSocket(routeAt(site, route), { headers });
      const fail = () => failed("It does not answer");
      socket.on("error", () => {}).once("close", fail);
      socket.once("open", () => opened(socket.off("close", fail)));
      return () => socket.off("close", fail).terminate();
    };
    const report = (ending) => {
      this.ending = ending;
      this.reported.emit();
    };
    this.visitor = new Visitor({ wire: bus.connect(), clock: wallClock, dial, badge, secret, report });
  }

  /** Resolves when the link is up; with false, when it is down. */
  async linked(up = true) {
    while (up ? this.ending !== null : !this.ending) {
      await new Promise<void>((resolve) => {
        const stop = this.reported.add(() => resolve(stop()));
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
    this.visitor.close();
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
