import { releaseProxy, wrap } from "comlink";
import { sayGoodbye, sayGoodbyeOnPageHide } from "../wire/goodbye.ts";
import { randomNodeId } from "../wire/names.ts";
import type { BoardClient, BoardRequest } from "./board-client.ts";
import type { BoardWorkerApi, WorkerEvent } from "./board.worker.ts";
import BoardWorker from "./board.worker.ts?worker&inline";

/** A steady beat from the Worker, for a host that has no frame loop of its own. */
export interface Ticker {
  periodMs: number;
  tick(): void;
}

const NO_WORKER =
  "The Econet board's Web Worker could not start. A Content-Security-Policy must allow worker-src blob:";

/** A board in a Web Worker of its own, on the BroadcastChannel of the named room. */
export function startWorkerBoard(
  room: string,
  { options, emit, lifetime }: BoardRequest,
  ticker?: Ticker,
  node: string = randomNodeId(),
): BoardClient {
  const worker = new BoardWorker({ name: "Econet board" });
  const board = wrap<BoardWorkerApi>(worker);
  lifetime.add(() => {
    // Until this, comlink holds the Worker, and through its listeners and unanswered calls the whole machine.
    board[releaseProxy]();
    worker.terminate();
    sayGoodbye(room, node);
  });
  lifetime.add(sayGoodbyeOnPageHide(room, node));

  let joined = false;
  const fail = ({ message }: ErrorEvent): void => {
    const text = message ? `The Econet board failed: ${message}` : NO_WORKER;
    if (joined) emit({ type: "error", text });
    else lifetime.end(new Error(text));
  };
  const hear = ({ data }: MessageEvent<WorkerEvent | { id: string }>): void => {
    if ("id" in data) return;
    if (data.type === "tick") ticker?.tick();
    else emit(data);
  };
  worker.addEventListener("error", fail, { signal: lifetime.signal, once: true });
  worker.addEventListener("message", hear, { signal: lifetime.signal });
  return {
    async join() {
      const station = await board.join(room, node, options);
      lifetime.signal.throwIfAborted();
      joined = true;
      if (ticker) void board.startTicking(ticker.periodMs);
      return station;
    },
    moveTo: (station) => board.moveTo(station),
    // Looked up once, since comlink makes a new proxy for each lookup.
    exchange: board.exchange,
    inspect: () => board.inspect(),
    setSwitches: (switches) => void board.setSwitches(switches),
    setMachineState: (changes) => void board.setMachineState(changes),
  };
}
