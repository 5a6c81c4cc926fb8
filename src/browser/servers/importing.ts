// What the importer needs from a page.

import type { TokeniseLine } from "../../formats/basic/program.ts";
import { type Progress, TransferError } from "../../formats/item.ts";
import type { Decoders } from "../../formats/reader.ts";
import { fetchStockRom } from "../download.ts";

/** The longest that a job keeps the page's thread, which the machines need too. */
const SLICE_MS = 12;

let tokeniser: Promise<TokeniseLine> | undefined;

async function fetchTokeniser(): Promise<TokeniseLine> {
  const { createTokeniser } = await import("../../machine/tokeniser.ts");
  return createTokeniser(fetchStockRom);
}

export function loadTokeniser(): Promise<TokeniseLine> {
  return (tokeniser ??= fetchTokeniser().catch((error: Error) => {
    tokeniser = undefined;
    throw new TransferError(`BASIC's tokeniser could not be loaded: ${error.message}`);
  }));
}

export const decoders: Decoders = {
  loadTokeniser,
  loadTrackDecoder: async () => (await import("../../machine/disc-tracks.ts")).decodeTracks,
};

/** A message, unlike a timer, is not slowed in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** Every so often, shows how far a job has got and lets the page run. `show` may throw to end the job. */
export function inSlices(show: (fraction: number) => void): Progress {
  let sliceStart = performance.now();
  return async (fraction) => {
    if (performance.now() - sliceStart < SLICE_MS) return;
    show(fraction);
    await nextTask();
    sliceStart = performance.now();
  };
}
