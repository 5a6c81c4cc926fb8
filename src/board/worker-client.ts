import { releaseProxy, wrap } from "comlink";
import type { Lifetime } from "../base/lifetime.ts";
import { sayGoodbye, sayGoodbyeOnPageHide } from "../wire/goodbye.ts";
import { randomNodeId } from "../wire/names.ts";
import { pairWorker } from "../wire/pair-workers.ts";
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

export type StartWorkerBoard = (request: BoardRequest, ticker?: Ticker) => BoardClient;

/**
 * Starts a Web Worker on the BroadcastChannel of the named room, and gives the function that puts a board in it. The
 * Worker meanwhile learns who is there. `lifetime` must be the board's.
 */
export function openBoardWorker(room: string, lifetime: Lifetime, node: string = randomNodeId()): StartWorkerBoard {
  lifetime.signal.throwIfAborted();
  const worker = new BoardWorker({ name: "Econet board" });
  const board = wrap<BoardWorkerApi>(worker);
  void board.enter(room, node);
  lifetime.add(() => {
    // Until this, comlink holds the Worker, and through its listeners and unanswered calls the whole machine.
    board[releaseProxy]();
    worker.terminate();
    sayGoodbye(room, node);
  });
  lifetime.add(pairWorker(room, node, worker));
  lifetime.add(sayGoodbyeOnPageHide(room, node));

  let report = (text: string): void => lifetime.end(new Error(text));
  const fail = ({ message }: ErrorEvent): void => report(message ? `The Econet board failed: ${message}` : NO_WORKER);
  worker.addEventListener("error", fail, { signal: lifetime.signal, once: true });
  return ({ options, emit }, ticker) => {
    const hear = ({ data }: MessageEvent<WorkerEvent[] | { id: string }>): void => {
      if ("id" in data) return;
      for (const event of data) {
        if (event.type === "tick") ticker?.tick();
        else emit(event);
      }
    };
    worker.addEventListener("message", hear, { signal: lifetime.signal });
    return {
      async join() {
        const station = await board.join(options);
        lifetime.signal.throwIfAborted();
        report = (text) => emit({ type: "error", text });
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
  };
}
