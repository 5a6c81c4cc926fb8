import type { Cancel } from "../base/clock.ts";

/** What a page posts to its Worker, beside comlink's calls, with one end of a MessageChannel. */
export interface PortOffer {
  pairWith?: string;
}

const pageWorkers = new Set<{ room: string; node: string; worker: Worker }>();

/** Joins a Worker to each of the page's others in its room. Call it once it has been told to make its `PairingWire`. */
export function pairWorker(room: string, node: string, worker: Worker): Cancel {
  for (const other of pageWorkers) {
    if (other.room !== room) continue;
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ pairWith: other.node } satisfies PortOffer, [port1]);
    other.worker.postMessage({ pairWith: node } satisfies PortOffer, [port2]);
  }
  const entry = { room, node, worker };
  pageWorkers.add(entry);
  return () => void pageWorkers.delete(entry);
}
