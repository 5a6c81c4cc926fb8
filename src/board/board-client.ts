import type { Lifetime } from "../base/lifetime.ts";
import type { Room } from "../wire/room.ts";
import {
  type BoardEvent,
  type BoardOptions,
  type MachineState,
  NetworkedBoard,
  type Switches,
} from "./networked-board.ts";
import type { BoardSnapshot } from "./inspection.ts";
import type { AccessLog, RegisterWindow } from "./window.ts";

/** The 6502's side of a `NetworkedBoard`, wherever that runs. It ends with the lifetime that it was started with. */
export interface BoardClient {
  join(): Promise<number>;
  moveTo(station: number): Promise<void>;
  /** A board in this thread answers at once. One in a Worker may wait `patienceMs` for a peer, to save an exchange. */
  exchange(log: AccessLog, patienceMs: number): RegisterWindow | Promise<RegisterWindow>;
  inspect(): BoardSnapshot | Promise<BoardSnapshot>;
  setSwitches(switches: Switches): void;
  setMachineState(changes: Partial<MachineState>): void;
}

/** What a board is started with. */
export interface BoardRequest {
  options: BoardOptions;
  emit(event: BoardEvent): void;
  lifetime: Lifetime;
}

/** A board in this thread. Its events come from a microtask, as a Worker's come from a message. */
export function startLocalBoard(room: Room, { options, emit, lifetime }: BoardRequest): BoardClient {
  return new NetworkedBoard(room, options, (event) => queueMicrotask(() => emit(event)), lifetime);
}
