// Names on their way between a file server and other computers.

import { textAt } from "../base/bytes.ts";
import { withoutAccents } from "../base/text.ts";
import { foldName, isValidName, MAX_NAME_LENGTH } from "./catalogue.ts";

const UTF8 = new TextDecoder();
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;
const CLUTTER = /^(__MACOSX|\.DS_Store|\._.*|\.git|Thumbs\.db|desktop\.ini)$/i;

/** Whether an operating system or tool put this file or folder there for its own use. */
export function isClutter(hostName: string): boolean {
  return CLUTTER.test(hostName);
}

/** aund keeps a file's addresses as the target of a link of the same name in this folder. */
export const AUND_FOLDER = ".Acorn";

export function isAundLink(hostPath: string): boolean {
  return hostPath.split("/").at(-2) === AUND_FOLDER;
}

/** A name in an archive is UTF-8, or else RISC OS's Latin-1. */
export function decodeName(bytes: Uint8Array): string {
  const name = UTF8.decode(bytes);
  return name.includes("\uFFFD") ? textAt(bytes, 0, bytes.length) : name;
}

/** The nearest name that a file server allows. A dot becomes `/`, as it does under RISC OS. */
export function acornName(wanted: string): string {
  if (isValidName(wanted)) return wanted;
  const name = withoutAccents(wanted.trim())
    .replace(/£/g, "`")
    .replace(/[.:]/g, "/")
    .replace(/[^!-~]|["#$*]/gu, "_");
  const fitted = (name.length > MAX_NAME_LENGTH ? name.replace(/(?<=.)\/[^/]*$/, "") : name).slice(0, MAX_NAME_LENGTH);
  return isValidName(fitted) ? fitted : `${fitted}_`;
}

/** The nearest name that Windows, macOS and Linux all allow, and that cannot be taken for an `.inf` file. */
export function hostName(name: string): string {
  const safe = name
    .replace(/[<>:"\\|?*]/g, "_")
    .replace(/\//g, ".")
    .replace(/^\.|\.$|\.(?=inf$)/gi, "_")
    .replace(WINDOWS_DEVICE, "$1_");
  return isClutter(safe) ? `${safe}_` : safe;
}

/** Gives out the names of one directory, adding `~2`, `~3` and so on to those that have gone. */
export class UniqueNames {
  private readonly taken: Set<string>;

  constructor(
    private readonly maxLength: number,
    taken: readonly string[] = [],
  ) {
    this.taken = new Set(taken.map(foldName));
  }

  claim(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.taken.has(foldName(name)); copy++) {
      const suffix = `~${copy}`;
      name = wanted.slice(0, this.maxLength - suffix.length) + suffix;
    }
    this.taken.add(foldName(name));
    return name;
  }
}
