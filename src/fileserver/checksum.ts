import { Access, type Entry, NEW_FILE_ACCESS } from "./disc.ts";

const Fnv1a = { start: 0x811c9dc5, prime: 0x01000193 } as const;

/** Tells whether a file has changed. It leaves out the name, and the date, which merely opening a file can change. */
export function checksumOf(
  { load = 0, exec = 0, access = NEW_FILE_ACCESS }: Partial<Entry>,
  bytes: Uint8Array,
): number {
  const mix = (hash: number, value: number): number => Math.imul(hash ^ value, Fnv1a.prime);
  let hash = [load, exec, access & (Access.directory - 1)].reduce(mix, Fnv1a.start);
  for (let at = 0; at < bytes.length; at++) hash = mix(hash, bytes[at]);
  return hash >>> 0;
}
