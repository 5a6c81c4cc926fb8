// All that one import has found so far.

import { counted } from "../../base/text.ts";
import { Access, foldName, type Path, type UserChange } from "../disc.ts";
import { isUserName } from "../storage/users.ts";
import { type Contents, type Item, listOf, printable } from "../../formats/item.ts";
import { Allowance } from "../../formats/limits.ts";
import { NO_ADDRESSES } from "./loose-file.ts";
import { settleNames } from "./settle.ts";

/** A disc, a tape or a collection that was opened. */
export interface Image {
  /** Its path among the user's files, after that of any archive that held it: `games.zip: discs/elite.ssd`. */
  source: string;
  /** Such as "a DFS disc". */
  format: string;
  /** Where its files go. */
  directory: Path;
  files: number;
}

export interface Refusal {
  source: string;
  /** A sentence, fit to follow the source and a colon. */
  reason: string;
  /** Whether giving the source in `keep` would store it as a plain file. */
  canKeep: boolean;
}

export interface Examined extends Contents {
  images: Image[];
  refused: Refusal[];
}

const SNIFFED_BYTES = 256;

/** A file with no ending that is not text may well be machine code. */
function mayNeedAddresses(item: Item): boolean {
  if (item.type !== "file" || item.load !== NO_ADDRESSES.load || item.path.at(-1)!.includes(".")) return false;
  return item.bytes.subarray(0, SNIFFED_BYTES).some((byte) => byte < 0x09);
}

export class ImportResult {
  readonly notices: string[] = [];
  readonly refused: Refusal[] = [];
  private readonly items: Item[] = [];
  private readonly users = new Map<string, UserChange>();
  private readonly images: { source: string; format: string; depth: number; files: Item[] }[] = [];
  private readonly made = new Allowance();
  private readonly unaddressed: string[] = [];
  private privateFiles = 0;

  add(item: Item): void {
    this.made.take(item.type === "file" ? item.bytes.length : 0);
    this.items.push(item);
  }

  /** Notes what the user may not expect of a file that comes from some other system. */
  remarkOn(item: Item, isDescribed: boolean): void {
    if (!(item.access! & Access.publicRead)) this.privateFiles++;
    if (!isDescribed && mayNeedAddresses(item)) this.unaddressed.push(printable(item.path.join(".")));
  }

  addImage(source: string, format: string, under: Path, found: readonly Item[]): void {
    const items = found.map((item) => ({ ...item, path: [...under, ...item.path] }));
    for (const item of items) this.add(item);
    this.images.push({ source, format, depth: under.length, files: items.filter(({ type }) => type === "file") });
  }

  /** Of two users with one name, a file server finds the first. */
  addUsers(users: readonly UserChange[]): void {
    for (const user of users) {
      if (!isUserName(user.name)) this.notices.push(`Left out "${printable(user.name)}": Bad user name`);
      else if (!this.users.has(foldName(user.name))) this.users.set(foldName(user.name), user);
    }
  }

  refuse(source: string, reason: string, canKeep: boolean = false): void {
    this.refused.push({ source, reason, canKeep });
  }

  /** `whole` names all the user's files, for faults that belong to no one of them. */
  finish(whole: string): Examined {
    const { notices, refused, privateFiles, unaddressed } = this;
    if (privateFiles > 0) {
      const count = counted(privateFiles, "file has", "files have");
      notices.push(`${count} no public read access. The owner, or SYST, can give it with *ACCESS name WR/R`);
    }
    if (unaddressed.length > 0) notices.push(`No addresses came with ${listOf(unaddressed)}, so *RUN will not work`);
    const settled = settleNames(this.items);
    for (const fault of settled.faults) this.refuse(whole, fault);
    const images = this.images.flatMap(({ depth, files, ...image }) => {
      const places = files.flatMap((file) => [settled.places.get(file)].filter((path) => path !== undefined));
      return places.length > 0 ? [{ ...image, directory: places[0].slice(0, depth), files: places.length }] : [];
    });
    const users = [...this.users.values()];
    return { items: settled.items, users, notices: [...notices, ...settled.notices], images, refused };
  }
}
