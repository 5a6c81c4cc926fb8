import { onTestFinished } from "vitest";
import { NetworkedBoard } from "../networked-board.ts";

/** Until the test ends, the boards of these stations answer as they do from a Worker: later, and patiently. */
export function makeBoardsPatient(stations: number[]) {
  const { prototype } = NetworkedBoard;
  const { exchange } = prototype;
  prototype.exchange = function (log, patienceMs) {
    return stations.includes(this.seat?.address) ? this.exchangePatiently(log, patienceMs) : exchange.call(this, log);
  };
  onTestFinished(() => void (prototype.exchange = exchange));
}
