import { checkClockRate } from "../board/line-clock.ts";
import { checkStationNumber } from "../econet/address.ts";
import { argument, callable, type Check, having, someOf } from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import { type BoardClient, type BoardRequest, startLocalBoard } from "../board/board-client.ts";
import type { Ticker } from "../board/worker-client.ts";
import { BroadcastWire } from "../wire/broadcast-wire.ts";
import { DEFAULT_ROOM } from "../wire/names.ts";
import { Room } from "../wire/room.ts";
import type { Core } from "./core.ts";
import { fitInterface, type FittedEconet, type InterfaceOptions } from "./interface.ts";

export type { FittedEconet };

export interface EconetOptions extends InterfaceOptions {
  /** A name joins that room over BroadcastChannel, with the board in a Web Worker. A `Room` keeps the board in this thread. */
  room?: string | Room;
  /** Asks the Worker for a beat that keeps time in a hidden tab. */
  ticker?: Ticker;
}

const nameOrRoom: Check<string | Room> = (value, name) =>
  typeof value === "string" ? value : having<Room>("a name or a Room", "claimStation")(value, name);
const checkOptions = someOf<EconetOptions>({
  station: checkStationNumber,
  preferred: checkStationNumber,
  clock: checkClockRate,
  onEvent: callable(),
  room: nameOrRoom,
  ticker: having<Ticker>("a ticker", "periodMs", "tick"),
});

/** Fits an Econet interface to a jsbeeb `Cpu6502`. The ROMs look for the hardware only when the machine is reset. */
export function fitEconet(cpu: Core, options: EconetOptions = {}): Promise<FittedEconet> {
  return fitEconetFor(new Lifetime(), cpu, options);
}

/** As `fitEconet`. The interface and `lifetime` end together. */
export async function fitEconetFor(lifetime: Lifetime, cpu: Core, given: EconetOptions): Promise<FittedEconet> {
  const { room = DEFAULT_ROOM, ticker, ...options } = argument("options", given, checkOptions);
  return fitInterface(cpu, options, lifetime, (request) => startBoard(room, request, ticker));
}

async function startBoard(room: string | Room, request: BoardRequest, ticker?: Ticker): Promise<BoardClient> {
  if (typeof room !== "string") return startLocalBoard(room, request);
  if (typeof Worker === "undefined") {
    return startLocalBoard(request.lifetime.own(new Room(new BroadcastWire(room))), request);
  }
  const { openBoardWorker } = await import("../board/worker-client.ts");
  return openBoardWorker(room, request.lifetime)(request, ticker);
}
