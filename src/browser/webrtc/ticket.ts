// What follows `#join=` in a link: `<version>.<id>.<secret>`.

import { randomToken, sign } from "../../wire/link/admission.ts";
import { privateRoom } from "../rooms.ts";

const VERSION = "1";
const ID_LENGTH = 16;

export interface Ticket {
  /** How the broker knows the host. */
  id: string;
  /** 128 random bits, which never leave the two browsers. */
  secret: string;
}

export class TicketError extends Error {
  override readonly name = "TicketError";
}

export function newTicket(): Ticket {
  return { id: randomToken().slice(0, ID_LENGTH), secret: randomToken() };
}

export function formatTicket({ id, secret }: Ticket): string {
  return [VERSION, id, secret].join(".");
}

/** A room of its own keeps a guest's other tabs, servers and disc off the host's network. */
export function guestRoom({ id, secret }: Ticket): string {
  return privateRoom("guest", sign(secret, "room", id));
}

/** Takes the ticket alone or the whole link, and forgives the punctuation that a chat program leaves on the end. */
export function parseTicket(text: string): Ticket {
  const ticket = text.slice(-1000).toLowerCase().split("join=").at(-1)!.trim();
  const [, version, rest] = /^(\d+)\.(.*)$/.exec(ticket) ?? [];
  if (version !== undefined && version !== VERSION) {
    throw new TicketError("This invitation was made by another version of jsbeeb-econet. Reload both pages.");
  }
  const [, id, secret] = /^([0-9a-f]{16})\.([0-9a-f]{32})\W*$/.exec(rest ?? "") ?? [];
  if (!secret) throw new TicketError("This invitation is damaged or cut short. Ask for the whole link again.");
  return { id, secret };
}
