import { addressOf } from "../econet/address.ts";
import { summaryOf } from "./decode/describe.ts";
import type { Transaction } from "./transaction.ts";

/** As typed. An empty field lets everything through. */
export interface FilterFields {
  station: string;
  port: string;
  words: string;
}

export type Filter = (transaction: Transaction) => boolean;

export class FilterError extends Error {
  override readonly name = "FilterError";

  constructor(
    readonly field: keyof FilterFields,
    message: string,
  ) {
    super(message);
  }
}

function readStation(word: string): number {
  const [, net = "0", station = "256"] = /^(?:(\d{1,3})\.)?(\d{1,3})$/.exec(word) ?? [];
  if (Number(net) <= 0xff && Number(station) <= 0xff) return addressOf(Number(net), Number(station));
  throw new FilterError("station", `“${word}” is not a station. Give a number such as 101, or 1.254 with its net.`);
}

/** Always hex, as the list shows it, so that 99 finds the file server's port. */
function readPort(word: string): number {
  const digits = /^(?:&|0x)?([\da-f]{1,2})$/i.exec(word)?.[1];
  if (digits) return parseInt(digits, 16);
  throw new FilterError("port", `“${word}” is not a port. Give it in hex, from &00 to &FF.`);
}

/** A test that a value is among those listed and not among those marked with `!`. */
function readList(text: string, read: (word: string) => number): (values: (number | null)[]) => boolean {
  const wanted = new Set<number | null>();
  const unwanted = new Set<number | null>();
  for (const word of text.match(/[^\s,]+/g) ?? []) {
    if (word.startsWith("!")) unwanted.add(read(word.slice(1)));
    else wanted.add(read(word));
  }
  return (values) =>
    (wanted.size === 0 || values.some((value) => wanted.has(value))) && !values.some((value) => unwanted.has(value));
}

/** Null when nothing is filtered out. Throws a `FilterError`. */
export function parseFilter({ station, port, words }: FilterFields): Filter | null {
  if (`${station}${port}${words}`.trim() === "") return null;
  const stationFits = readList(station, readStation);
  const portFits = readList(port, readPort);
  const phrase = words.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const pattern = new RegExp(phrase, "i");
  return (transaction) =>
    stationFits([transaction.from, transaction.to]) &&
    portFits([transaction.port]) &&
    (phrase === "" || pattern.test(transaction.verdict.text) || pattern.test(summaryOf(transaction)));
}
