// FindServer: a station asks for servers of one type, or of all, and each answers with its type and name.

import { textAt } from "../base/bytes.ts";
import { sleep } from "../base/clock.ts";
import type { Address } from "./address.ts";
import { DEFAULT_CONTROL } from "./frame.ts";
import { Port } from "./ports.ts";
import { retryGapMs, type Station } from "./station.ts";

const TYPE_LENGTH = 8;
const STATUS_READY = 0;
/** Utilities show it as two hex digits. */
const VERSION = 0x10;
const NAME = "jsbeeb-econet";
/** The asker has one receive block for every server's answer, so some must try again. */
const ANSWER_FOR_MS = 2000;

/** `port` is where the server takes requests. Gives the stations that are being answered, as they come and go. */
export function answerFindServer(station: Station, type: "FILE" | "PRINT", port: number): ReadonlySet<Address> {
  const { clock } = station.socket;
  const typeField = type.padEnd(TYPE_LENGTH);
  const text = (characters: string): Uint8Array => new TextEncoder().encode(characters);
  const data = Uint8Array.of(STATUS_READY, port, VERSION, ...text(typeField), NAME.length, ...text(NAME));
  const askers = new Set<Address>();

  /** One attempt at a time, so that the server's other replies to this station do not wait behind it. */
  const answer = async (to: Address): Promise<void> => {
    const untilMs = clock.nowMs() + ANSWER_FOR_MS;
    for (let attempt = 0; clock.nowMs() < untilMs; attempt++) {
      if ((await station.send({ to, port: Port.findServerReply, data }, { retryForMs: 0 })) === "ok") return;
      await sleep(clock, retryGapMs(attempt));
    }
  };
  station.listen(Port.findServer, ({ from, control, data: query }) => {
    const wanted = textAt(query, 0, TYPE_LENGTH).toUpperCase();
    const isForUs = control === DEFAULT_CONTROL && [typeField, " ".repeat(TYPE_LENGTH)].includes(wanted);
    if (!isForUs || askers.has(from)) return;
    askers.add(from);
    void answer(from).finally(() => askers.delete(from));
  });
  return askers;
}
