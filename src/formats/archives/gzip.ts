// One gzipped file, such as an image or a tape. fflate does not check the CRC, so that is done here.

import { numberAt } from "../../base/bytes.ts";
import { crc32 } from "./crc32.ts";
import { inflateGzip } from "./inflate.ts";
import { FatalTransferError, type Progress, TransferError } from "../item.ts";
import { MEGABYTE } from "../limits.ts";
import type { Reader } from "../reader.ts";

const TRAILER_BYTES = 8;
/** Old transfers pad a file to a whole block. */
const MAX_PADDING_BYTES = 1024;

/** The trailer describes the last of the streams in the file, which is nearly always the only one. */
function hasTrailer(packed: Uint8Array, bytes: Uint8Array): boolean {
  const last = packed.length - TRAILER_BYTES;
  const lastSize = numberAt(packed, last + 4, 4);
  if (lastSize > 0 && lastSize < bytes.length && numberAt(packed, last, 4) === crc32(bytes.subarray(-lastSize))) {
    return true;
  }
  const crc = crc32(bytes);
  for (let at = last; at > 0 && at >= last - MAX_PADDING_BYTES; at--) {
    if (numberAt(packed, at, 4) === crc && numberAt(packed, at + 4, 4) === bytes.length) return true;
  }
  return false;
}

/** `onUnpacked` is told how many bytes came out, even of a file that then proves to be damaged. */
export async function gunzip(
  packed: Uint8Array,
  maxBytes: number,
  progress?: Progress,
  onUnpacked?: (bytes: number) => void,
): Promise<Uint8Array> {
  const { bytes, fault } = await inflateGzip(packed, maxBytes, progress);
  if (fault === "tooLong") {
    throw new FatalTransferError(`It unpacks to more than the limit of ${Math.ceil(maxBytes / MEGABYTE)} MB`);
  }
  onUnpacked?.(bytes.length);
  if (fault || !hasTrailer(packed, bytes)) throw new TransferError("It is a gzip file that is cut short or damaged");
  return bytes;
}

export const read: Reader = async ({ name, bytes }, { allowance, progress }) => {
  const unpacked = await gunzip(bytes, allowance.bytesLeft, progress, (length) => allowance.take(length));
  return { files: [{ path: name.replace(/(?<=.)\.gz$/i, "").replace(/\.tgz$/i, ".tar"), bytes: unpacked }] };
};
