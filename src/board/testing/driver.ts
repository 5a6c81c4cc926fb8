import { Lifetime } from "../../base/lifetime.ts";
import type { SimulatedNetwork } from "../../wire/simulated-network.ts";
import type { ClockRate } from "../line-clock.ts";
import { type BoardEvent, NetworkedBoard } from "../networked-board.ts";
import { WindowBus } from "../window-bus.ts";
import { EMPTY_LOG, type RegisterWindow } from "../window.ts";

/** Stands in for a 6502: it touches the bus, and fetches a window whenever it must. `inspect` sees each window first. */
export async function addDriver(
  network: SimulatedNetwork,
  clock: ClockRate = 200,
  inspect: (window: RegisterWindow) => void = () => {},
) {
  const events: BoardEvent[] = [];
  const board = new NetworkedBoard(network.addRoom(), { model: "B" }, (event) => events.push(event), new Lifetime());
  const station = await network.clock.finish(board.join());
  board.setSwitches({ clock, plugged: true, promiscuous: false });
  const fetch = (log = EMPTY_LOG) => {
    const window = board.exchange(log);
    inspect(window);
    return window;
  };
  const bus = new WindowBus(fetch());
  let cycle = 0;
  const exchange = () => bus.open(fetch(bus.takeLog(cycle)));
  const settle = <Value>(value: Value) => (bus.spent && exchange(), value);
  const wait = (cycles: number) => {
    for (const end = cycle + cycles; cycle < end; settle(null)) bus.advanceTo((cycle += Math.min(4, end - cycle)));
  };
  return {
    station,
    board,
    bus,
    events,
    exchange,
    wait,
    read: (port: number) => settle(bus.read(port, (cycle += 4))),
    write: (port: number, value: number) => settle(bus.write(port, value, (cycle += 4))),
  };
}
