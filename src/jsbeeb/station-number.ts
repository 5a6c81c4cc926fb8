import { isStationNumber } from "../econet/address.ts";
import type { BoardClient } from "../board/board-client.ts";
import type { StationEvent } from "../board/networked-board.ts";
import type { WindowBus } from "../board/window-bus.ts";
import type { Core } from "./core.ts";

export const CMOS_STATION = 0x0e;

/** Keeps the number that the ROM reads, from a Model B's links or a Master's CMOS RAM, the same as the wire's. */
export class StationNumber {
  station = 0;
  private moving = false;
  private readonly before: number;

  constructor(
    private readonly cpu: Core,
    private readonly bus: WindowBus,
    private readonly emit: (event: StationEvent) => void,
  ) {
    this.before = cpu.cmos.store[CMOS_STATION];
  }

  /** Gives a Master back the number that it came with. */
  remove(): void {
    if (this.cpu.model.isMaster) this.cpu.cmos.store[CMOS_STATION] = this.before;
  }

  set(station: number): void {
    const { cmos, model } = this.cpu;
    this.station = station;
    // jsbeeb's machines share one array of defaults, so this one gets a copy.
    if (model.isMaster) cmos.store = Array.from(cmos.store).with(CMOS_STATION, station);
    else this.bus.links = station;
  }

  /** Call at each reset. If a program has changed the number, the ROM must not read it until the promise resolves. */
  followCmos(board: BoardClient): Promise<void> | undefined {
    const { cmos, model } = this.cpu;
    if (!model.isMaster || this.moving || cmos.store[CMOS_STATION] === this.station) return undefined;
    return this.move(board, cmos.store[CMOS_STATION]);
  }

  private async move(board: BoardClient, station: number): Promise<void> {
    const previous = this.station;
    this.moving = true;
    const refusal = isStationNumber(station)
      ? await board.moveTo(station).catch((error: Error) => error.message)
      : `A station number must be from 1 to 254, not ${station}`;
    this.moving = false;
    this.set(refusal ? this.station : station);
    if (refusal) this.emit({ type: "notice", text: `${refusal}, so this Master stays ${this.station}.` });
    else this.emit({ type: "moved", station, previous });
  }
}
