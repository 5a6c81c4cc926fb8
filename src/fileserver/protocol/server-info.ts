// What the server says of itself: its disc, its clock and its version.

import { unpackDate } from "../../formats/date.ts";
import { DISC_CAPACITY_BYTES } from "../disc.ts";
import { ServerError } from "../errors.ts";
import { SECTOR_BYTES } from "../storage/tree.ts";
import { checkSystemUser } from "./accounts.ts";
import { discNameField } from "./catalogue.ts";
import type { Job } from "./job.ts";
import { checkDiscName } from "./paths.ts";
import { CommandCode, littleEndian, reply, replyWith } from "./reply.ts";

/** Level 3's own answer, since programs read it to learn which calls they may make. */
const VERSION = "3 Version 1.26";

/** There is one disc, in drive 0. */
export function readDiscs(job: Job): Uint8Array {
  return replyWith(CommandCode.discs, job.request.number() === 0 ? [1, 0, discNameField(job)] : 0);
}

export function readFreeSpace(job: Job): Uint8Array {
  checkDiscName(job, job.request.text().trim());
  const sectors = (bytes: number): number[] => littleEndian(bytes / SECTOR_BYTES, 3);
  return reply(sectors(DISC_CAPACITY_BYTES - job.tree.header.usedBytes), sectors(DISC_CAPACITY_BYTES));
}

export function readTime({ tree }: Job): Uint8Array {
  const now = new Date(tree.nowMs);
  return reply(littleEndian(tree.today, 2), now.getHours(), now.getMinutes(), now.getSeconds());
}

export function setTime(job: Job): Uint8Array {
  checkSystemUser(job);
  const { request, tree } = job;
  const { year, month, day } = unpackDate(request.number(2));
  const [hour, minute, second] = [request.number(), request.number(), request.number()];
  const time = new Date(year, month - 1, day, hour, minute, second);
  if (time.getMonth() !== month - 1 || hour > 23 || minute > 59 || second > 59) throw new ServerError("badDate");
  tree.changeHeader({ clockOffsetMs: time.getTime() - tree.computerTimeMs });
  return reply();
}

export function readVersion(): Uint8Array {
  return reply(VERSION, "\r");
}
