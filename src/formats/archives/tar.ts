// A tar archive, which is how a Linux server's store keeps its links and extended attributes when it is copied.

import { textAt } from "../../base/bytes.ts";
import { accessOfPiBridge } from "../inf.ts";
import { type Details, type LocalFile, printable } from "../item.ts";
import { decodeName, isAundLink } from "../names.ts";
import type { Reader } from "../reader.ts";
import { hasMark } from "../signatures.ts";

const BLOCK_BYTES = 512;
const Field = { name: [0, 100], size: [124, 136], sum: [148, 156], link: [157, 257], prefix: [345, 500] } as const;
const TYPE_AT = 156;
const Type = { link: "2", folder: "5", extended: "x", global: "g", longName: "L", longLink: "K" } as const;
const FILE_TYPES = ["0", "\0", "7"];
const MAX_EXTENDED_BYTES = 64 * 1024;
const PI_BRIDGE_ATTRIBUTE = "SCHILY.xattr.user.econet_";

function textOf(bytes: Uint8Array): string {
  return decodeName(bytes).split("\0", 1)[0];
}

function textField(header: Uint8Array, field: keyof typeof Field): string {
  return textOf(header.subarray(...Field[field]));
}

/** The sum is taken with spaces in its own place. */
function isHeader(header: Uint8Array): boolean {
  const [from, to] = Field.sum;
  const sum = header.reduce((total, byte, at) => total + (at >= from && at < to ? 0x20 : byte), 0);
  return header.length === BLOCK_BYTES && sum === parseInt(textField(header, "sum"), 8);
}

function piBridgeDetails(extended: Map<string, string>): Details | undefined {
  const [load, exec, permissions] = ["load", "exec", "perm"].map((key) =>
    parseInt(extended.get(PI_BRIDGE_ATTRIBUTE + key) ?? "", 16),
  );
  if (Number.isNaN(load + exec)) return undefined;
  return { load: load >>> 0, exec: exec >>> 0, ...(permissions > 0 && { access: accessOfPiBridge(permissions) }) };
}

function memberOf(header: Uint8Array, data: Uint8Array, size: number, extended: Map<string, string>): LocalFile {
  const type = textAt(header, TYPE_AT, 1);
  // GNU's older form has no prefix, and ends its mark with a space.
  const prefix = hasMark(header, Field.link[1], "ustar\0") ? textField(header, "prefix") : "";
  const path = extended.get("path") ?? (prefix && `${prefix}/`) + textField(header, "name");
  const member = { path, bytes: new Uint8Array(data), details: piBridgeDetails(extended) };
  if (type === Type.folder) return { ...member, path: `${path}/` };
  if (type === Type.link && isAundLink(path)) {
    return { path, bytes: new TextEncoder().encode(textField(header, "link")) };
  }
  if (!FILE_TYPES.includes(type)) return { ...member, fault: `${printable(path)} is a link or a device, not a file` };
  return data.length < size ? { ...member, fault: `${printable(path)} is cut short` } : member;
}

export const read: Reader = async ({ bytes }, { allowance, progress }) => {
  const files: LocalFile[] = [];
  const extended = new Map<string, string>();
  for (let at = 0; bytes[at] !== 0;) {
    const header = bytes.subarray(at, at + BLOCK_BYTES);
    const size = parseInt(textField(header, "size"), 8);
    if (!isHeader(header) || !(size >= 0)) {
      return { files, faults: [`It is cut short or damaged after ${printable(files.at(-1)?.path ?? "its start")}`] };
    }
    const data = bytes.subarray(at + BLOCK_BYTES, at + BLOCK_BYTES + size);
    const type = textAt(header, TYPE_AT, 1);
    const text = (): string => decodeName(data.subarray(0, MAX_EXTENDED_BYTES));
    at += BLOCK_BYTES * (1 + Math.ceil(size / BLOCK_BYTES));
    if (type === Type.longName) extended.set("path", text().split("\0", 1)[0]);
    else if (type === Type.extended) {
      for (const [, key, value] of text().matchAll(/^\d+ ([^=\n]+)=(.*)$/gm)) extended.set(key, value);
    } else if (type !== Type.global && type !== Type.longLink) {
      allowance.take(data.length);
      files.push(memberOf(header, data, size, extended));
      extended.clear();
    }
    await progress(Math.min(at / bytes.length, 1));
  }
  return { files };
};
