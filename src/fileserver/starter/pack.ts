// What a new disc starts with, as the site carries it. The format is plain so that a first visit needs no unzipping.

import { fromBase64, toBase64 } from "../../base/bytes.ts";
import type { Change } from "../disc.ts";

/** Acorn's programs, which come from jsbeeb's package, and our own. Either may be left off a site. */
export const ACORN_PACK = "borrowed/acorn-programs.json";
export const DEMOS_PACK = "demos.json";

const VERSION = 1;

export function formatPack(changes: readonly Change[]): Uint8Array {
  const packed = changes.map((change) =>
    change.type === "file" ? { ...change, bytes: toBase64(change.bytes) } : change,
  );
  return new TextEncoder().encode(JSON.stringify({ version: VERSION, changes: packed }));
}

export function parsePack(bytes: Uint8Array): Change[] {
  const { version, changes } = JSON.parse(new TextDecoder().decode(bytes));
  if (version !== VERSION) throw new Error(`it is in version ${version} of the format, not ${VERSION}`);
  return (changes as Change[]).map((change) =>
    change.type === "file" ? { ...change, bytes: fromBase64(`${change.bytes}`) } : change,
  );
}
