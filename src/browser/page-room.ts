import { hearing, number } from "../base/check.ts";
import type { Clock } from "../base/clock.ts";
import { sharing } from "../base/sharing.ts";
import { BroadcastWire } from "../wire/broadcast-wire.ts";
import { sayGoodbyeOnPageHide } from "../wire/goodbye.ts";
import { Room } from "../wire/room.ts";
import TimerWorker from "./steady-clock.worker.ts?worker&inline";

const actions = new Map<number, () => void>();
let timerWorker: Worker | null = null;
let timersSet = 0;

function stopWorkerIfUnused(): void {
  if (actions.size > 0) return;
  timerWorker?.terminate();
  timerWorker = null;
}

function startWorker(): Worker {
  const worker = new TimerWorker();
  worker.onmessage = hearing(number, (id) => {
    const action = actions.get(id);
    actions.delete(id);
    action?.();
    // Later, since the action's promises may yet set another timer.
    if (actions.size === 0) setTimeout(stopWorkerIfUnused, 100);
  });
  return worker;
}

/** The wall clock, with timers that keep time in a hidden tab. */
export const steadyClock: Clock = {
  nowMs: () => Date.now(),
  after(delayMs, action) {
    const id = ++timersSet;
    actions.set(id, action);
    (timerWorker ??= startWorker()).postMessage([id, delayMs]);
    return () => void actions.delete(id);
  },
};

export interface SharedRoom {
  /** Its `traffic` may leave out other nodes' exchanges, which are then `tallied`. */
  room: Room;
  tallied: BroadcastWire["tallied"];
  release(): void;
}

const share = sharing<{ room: Room; wire: BroadcastWire; close(): void }>();

/** The page's own node in a room, shared by everything on the page that asks. It leaves when the last one releases it. */
export function sharePageRoom(name: string): SharedRoom {
  const { thing, release } = share(name, () => {
    const wire = new BroadcastWire(name);
    wire.overhear(false);
    const room = new Room(wire, { clock: steadyClock });
    return { room, wire, close: () => room.close() };
  });
  const { room, wire } = thing;
  const stopWatching = sayGoodbyeOnPageHide(name, room.node);
  return {
    room,
    tallied: wire.tallied,
    release() {
      stopWatching();
      release();
    },
  };
}
