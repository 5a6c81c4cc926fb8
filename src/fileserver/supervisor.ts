// What the disc's owner can see and do at the file server, besides changing the disc. A new call is a row here, and its
// handler in protocol/supervise.ts.

import { type CallsOf, named, nothing, row } from "../base/call-table.ts";
import { flag, listOf, nullable, number, oneOf, shape, text } from "../base/check.ts";
import type { Address } from "../econet/address.ts";

export interface Logon {
  address: Address;
  user: string;
  system: boolean;
  /** The station is on another computer. */
  remote: boolean;
  openFiles: number;
  /** Why the server is refusing this system user's requests, in words fit to show; otherwise null. */
  barred: string | null;
}

export const GUARDINGS = [
  /** No stranger has reached the network. It becomes "guarded" when one does. */
  "private",
  /** Any station may be running a stranger's code, so the rules for guests apply. */
  "guarded",
  /** The owner has switched those rules off, whoever comes. */
  "trusting",
] as const;
export type Guarding = (typeof GUARDINGS)[number];

const logon = shape<Logon>({
  address: number,
  user: text(),
  system: flag,
  remote: flag,
  openFiles: number,
  barred: nullable(text()),
});
const guarding = oneOf(...GUARDINGS);

export const SUPERVISOR_CALLS = {
  /** Those whose stations are on the network, in the order of `*USERS`. */
  logons: row([], listOf(logon)),
  /** Logs off whoever is at the station, and closes their files. */
  logOff: row([named("address", number)], nothing),
  guarding: row([], guarding),
  /** "private" forgets the strangers who have been, but does not last while one is here. */
  setGuarding: row([named("guarding", guarding)], nothing),
};

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It was released as an interface.
export interface Supervisor extends CallsOf<typeof SUPERVISOR_CALLS> {}
