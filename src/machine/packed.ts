// Disc images and ROMs that come in a zip or a gzip file.

import { gunzip } from "../formats/archives/gzip.ts";
import { formatOf } from "../formats/recognise.ts";
import { isZip } from "../formats/signatures.ts";
import { listZip } from "../formats/archives/zip.ts";
import { DISC_NAME, type DiscImage, Floppy, isPacked, MAX_DISC_BYTES, notAFloppy } from "./floppy.ts";

/** What a Mac adds to a zip, under the names of the real files. */
const RESOURCE_FORK = /(^|\/)(__MACOSX\/|\._)/;
const MOST_LAYERS = 3;

/** Of several discs in a zip it takes the first by name, and says so. */
export async function unpackFloppy(packed: DiscImage, notify: (text: string) => void): Promise<Floppy> {
  const image = await unpacked(packed, DISC_NAME, "disc image", notify).catch((cause: Error) => {
    throw notAFloppy(packed.name, cause);
  });
  // Tapes are usually gzipped.
  const format = formatOf(image.name, image.bytes);
  if (format?.id === "uef") throw notAFloppy(packed.name, new Error(`it is ${format.name}`));
  return new Floppy(image);
}

export async function unpackRom(file: DiscImage, notify: (text: string) => void): Promise<Uint8Array> {
  return (await unpacked(file, /\.(rom|bin)$/i, "ROM", notify)).bytes;
}

async function unpacked(
  file: DiscImage,
  wanted: RegExp,
  noun: string,
  notify: (text: string) => void,
): Promise<DiscImage> {
  for (let layers = 0; isPacked(file.bytes); layers++) {
    if (layers === MOST_LAYERS) throw new Error(`it is packed more than ${MOST_LAYERS} times over`);
    file = isZip(file.bytes)
      ? await unzipped(file, wanted, noun, notify)
      : {
          name: file.name.replace(/\.gz$/i, ""),
          bytes: await gunzip(file.bytes, MAX_DISC_BYTES),
        };
  }
  return file;
}

async function unzipped(
  zip: DiscImage,
  wanted: RegExp,
  noun: string,
  notify: (text: string) => void,
): Promise<DiscImage> {
  const files = (await listZip(zip.bytes)).filter(({ path }) => !RESOURCE_FORK.test(path));
  const nameOf = ({ path }: { path: string }): string => path.split("/").at(-1)!;
  const isVague = (path: string): number => Number(/\.(bin|img)$/i.test(path));
  const named = files
    .filter(({ path }) => wanted.test(path.replace(/\.gz$/i, "")))
    .sort((a, b) => isVague(a.path) - isVague(b.path) || nameOf(a).localeCompare(nameOf(b), "en", { numeric: true }));
  const [chosen] = files.length === 1 ? files : named;
  if (!chosen) throw new Error(`it holds no ${noun}`);
  const name = nameOf(chosen);
  if (chosen.size > MAX_DISC_BYTES) throw new Error(`${name}, inside it, is over ${MAX_DISC_BYTES >> 20} MB`);
  if (named.length > 1)
    notify(`${zip.name} holds ${named.length} ${noun}s, and ${name} was taken. Unzip it to use another.`);
  return { name, bytes: await chosen.read() };
}
