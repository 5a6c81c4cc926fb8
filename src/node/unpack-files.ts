// The readers of the Files panel, for scripts and the command.

import type { Change } from "../fileserver/disc.ts";
import type { Decoders } from "../formats/reader.ts";
import { unpack } from "../fileserver/import/unpack.ts";
import { tokeniserInNode } from "./installed-roms.ts";

export const decoders: Decoders = {
  loadTokeniser: tokeniserInNode,
  loadTrackDecoder: async () => (await import("../machine/disc-tracks.ts")).decodeTracks,
};

export interface UnpackedFiles {
  /** For `startServers` or `disc.apply`. */
  contents: Change[];
  /** What was changed or left out, and why. */
  notices: string[];
}

/**
 * Reads images, archives, listings and loose files by the rules of the `files` setting. Each `path` is separated by
 * `/`. Rejects, naming the cause, if nothing could be read or a limit is passed.
 */
export async function unpackFiles(files: readonly { path: string; bytes: Uint8Array }[]): Promise<UnpackedFiles> {
  const isFile = (file: (typeof files)[number]): boolean =>
    typeof file?.path === "string" && ArrayBuffer.isView(file.bytes);
  if (!Array.isArray(files) || !files.every(isFile)) {
    throw new TypeError("unpackFiles takes an array of { path, bytes }, where bytes is a Uint8Array");
  }
  // A Buffer's `slice` and `toString` differ from those of the array that it extends.
  const plain = files.map(({ path, bytes }) => ({
    path,
    bytes: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength),
  }));
  const { items, users, notices } = await unpack(plain, decoders);
  return { contents: [...items, ...users], notices };
}
