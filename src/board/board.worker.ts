// The Worker that hosts one station's board.

import { Lifetime } from "../base/lifetime.ts";
import { expose } from "comlink";
import { BroadcastWire } from "../wire/broadcast-wire.ts";
import { Room } from "../wire/room.ts";
import {
  type BoardEvent,
  type BoardOptions,
  type MachineState,
  NetworkedBoard,
  type Switches,
} from "./networked-board.ts";
import type { AccessLog } from "./window.ts";

/** These need no answer, so they go beside comlink's messages and not through it. */
export type WorkerEvent = BoardEvent | { type: "tick" };

const emit = (event: WorkerEvent): void => postMessage(event);
let board: NetworkedBoard;

const api = {
  join(roomName: string, node: string, options: BoardOptions): Promise<number> {
    board = new NetworkedBoard(new Room(new BroadcastWire(roomName), { node }), options, emit, new Lifetime());
    return board.join();
  },
  moveTo: (station: number) => board.moveTo(station),
  exchange: (log: AccessLog) => board.exchange(log),
  inspect: () => board.inspect(),
  setSwitches: (switches: Switches) => board.setSwitches(switches),
  setMachineState: (changes: Partial<MachineState>) => board.setMachineState(changes),
  /** A hidden page's own timers are slowed to one a second, or one a minute. A Worker's are not. */
  startTicking: (periodMs: number) => void setInterval(() => emit({ type: "tick" }), periodMs),
};

export type BoardWorkerApi = typeof api;
if (self.name === "Econet board") expose(api);
