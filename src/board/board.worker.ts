// The Worker that hosts one station's board.

import { Lifetime } from "../base/lifetime.ts";
import { expose } from "comlink";
import { PairingWire } from "../wire/pairing-wire.ts";
import { Room } from "../wire/room.ts";
import {
  type BoardEvent,
  type BoardOptions,
  type MachineState,
  NetworkedBoard,
  type Switches,
} from "./networked-board.ts";
import type { AccessLog } from "./window.ts";

/** These need no answer, so they go beside comlink's messages and not through it, in lists. */
export type WorkerEvent = BoardEvent | { type: "tick" };

const unposted: WorkerEvent[] = [];
let ticking = false;
let wire: PairingWire;
let room: Room;
let board: NetworkedBoard;

/** Frames are many and none is urgent, so they go with the next tick. */
function emit(event: WorkerEvent): void {
  unposted.push(event);
  if (!ticking || event.type !== "frame") postMessage(unposted.splice(0));
}

const api = {
  enter(roomName: string, node: string): void {
    wire = new PairingWire(roomName, node, self);
    room = new Room(wire, { node });
  },
  join(options: BoardOptions): Promise<number> {
    board = new NetworkedBoard(room, options, emit, new Lifetime());
    return board.join();
  },
  moveTo: (station: number) => board.moveTo(station),
  exchange: (log: AccessLog, patienceMs: number) => board.exchangePatiently(log, patienceMs),
  inspect: () => board.inspect(),
  setSwitches(switches: Switches): void {
    wire.overhear(switches.promiscuous);
    board.setSwitches(switches);
  },
  setMachineState: (changes: Partial<MachineState>) => board.setMachineState(changes),
  /** A hidden page's own timers are slowed to one a second, or one a minute. A Worker's are not. */
  startTicking(periodMs: number): void {
    ticking = true;
    setInterval(() => emit({ type: "tick" }), periodMs);
  },
};

export type BoardWorkerApi = typeof api;
if (self.name === "Econet board") expose(api);
