// A saved network as a file. It is an exported disc (fileserver/export/), with one more folder at its end:
//
//   network.json    the format's version, the stations, the disc's whole catalogue, the logons and the printouts
//   101.machine     a machine, as machine/saved-machine.ts writes it
//   101.drive0      a floppy's image
//   0.printout      a printout's bytes
//
// A file whose contents are those of a starter file is only in the catalogue, with their CRC. So a release that changes a
// starter file must still supply the old contents: the pinned example names them all, and its test fails until it does.
//
// A file may come from anybody. Reading one checks all of it, and gives plain data that names no room and no address.

import { joinBytes, sameBytes } from "../base/bytes.ts";
import { argument, flag, listOf, nullable, oneOf, optional, shape, text, whole } from "../base/check.ts";
import { counted, messageOf } from "../base/text.ts";
import { checkStationNumber } from "../econet/address.ts";
import { type Change, type FileChange, formatPath, isDirectory, type Path } from "../fileserver/disc.ts";
import { exportWithNetwork } from "../fileserver/export/export.ts";
import { openExportedZip } from "../fileserver/export/exported-zip.ts";
import { NETWORK_FOLDER } from "../fileserver/export/manifest.ts";
import { MAX_SAVED_DISC_BYTES, type SavedFileServer, type SavedObject } from "../fileserver/saved-file-server.ts";
import type { Visit } from "../fileserver/walk.ts";
import { crc32 } from "../formats/archives/crc32.ts";
import { listZip, type ZipMember } from "../formats/archives/zip.ts";
import { listOf as sentenceOf, pathKey, printable } from "../formats/item.ts";
import { MEGABYTE } from "../formats/limits.ts";
import { DRIVES } from "../machine/drives.ts";
import { MAX_DISC_BYTES } from "../machine/floppy.ts";
import { decodeMachine, encodeMachine, MAX_SAVED_MACHINE_BYTES } from "../machine/saved-machine.ts";
import { MAX_PRINTOUT_BYTES } from "../printserver/print-server.ts";
import type { Printout } from "../printserver/printout.ts";
import { MAX_PRINTOUTS } from "../printserver/tray.ts";
import type { ServersInMemory } from "../servers/run-servers.ts";
import { type Catalogue, type Catalogued, checkCatalogue, recordsOf, withPaths } from "./disc.ts";
import type { SavedNetwork, SavedServers, SavedStation } from "./network.ts";
import { INDEX } from "./recognise.ts";

const FORMAT = "jsbeeb-econet network";
const VERSION = 1;
/** Of the file, and of all that is in it. */
export const MAX_NETWORK_BYTES = 2 * MAX_SAVED_DISC_BYTES;
const MAX_INDEX_BYTES = 16 * MEGABYTE;
const MAX_STATIONS = 254;
const LONGEST_NAME = 255;
const LATEST_DATE_MS = 8.64e15;

interface Index {
  stations: { station: number; floppies: (string | null)[] }[];
  servers: { catalogue: Catalogue; printouts: Omit<Printout, "bytes" | "guest">[] } | null;
}

const checkIndex = shape<Index>({
  stations: listOf(
    shape({ station: checkStationNumber, floppies: listOf(nullable(text(LONGEST_NAME)), DRIVES.length) }),
    MAX_STATIONS,
  ),
  servers: nullable(
    shape({
      catalogue: checkCatalogue,
      printouts: listOf(
        shape<Omit<Printout, "bytes" | "guest">>({
          id: text(LONGEST_NAME),
          station: whole(0xffff),
          timeMs: whole(LATEST_DATE_MS),
          finished: flag,
          cutOff: optional(flag),
        }),
        MAX_PRINTOUTS,
      ),
    }),
  ),
});

/** Its message is fit to show to a user. */
export class NetworkFileError extends Error {
  override readonly name = "NetworkFileError";

  constructor(
    readonly code: "notANetwork" | "damaged" | "tooBig" | "newerVersion",
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Gives what a new disc starts with. It is called only if it is needed. */
export type StarterSource = () => Promise<readonly Change[]>;

export function checkSize(bytes: number): void {
  if (bytes <= MAX_NETWORK_BYTES) return;
  throw new NetworkFileError(
    "tooBig",
    `It is over the limit of ${MAX_NETWORK_BYTES / MEGABYTE} MB for a saved network`,
  );
}

class StarterFiles {
  private readonly files: FileChange[];
  private readonly byCrc: Map<number, Uint8Array>;

  constructor(changes: readonly Change[]) {
    this.files = changes.filter((change) => change.type === "file");
    this.byCrc = new Map(this.files.map(({ bytes }) => [crc32(bytes), bytes]));
  }

  /** Undefined unless a starter file has just these contents. */
  crcOf(bytes: Uint8Array): number | undefined {
    const crc = crc32(bytes);
    const same = this.byCrc.get(crc);
    return same && sameBytes(same, bytes) ? crc : undefined;
  }

  contentsOf({ starter, length }: Catalogued): Uint8Array | undefined {
    const bytes = this.byCrc.get(starter!);
    return bytes?.length === length ? bytes : undefined;
  }

  at(path: Path): Uint8Array | undefined {
    return this.files.find((file) => pathKey(file.path) === pathKey(path))?.bytes;
  }
}

export async function writeNetwork({ stations, servers }: SavedNetwork, source: StarterSource): Promise<Uint8Array> {
  const parts = new Map<string, Uint8Array>();
  for (const { machine, floppies } of stations) {
    parts.set(`${machine.station}.machine`, encodeMachine(machine));
    floppies.forEach((floppy, drive) => floppy && parts.set(`${machine.station}.drive${drive}`, floppy.bytes));
  }
  servers?.printouts.forEach(({ bytes }, index) => parts.set(`${index}.printout`, bytes));

  const starter = new StarterFiles(servers ? await source() : []);
  const objects = (servers?.files.objects ?? []).map((it) => ({ ...it, starter: it.bytes && starter.crcOf(it.bytes) }));
  const index = argument(
    "network",
    {
      stations: stations.map(({ machine, floppies }) => ({
        station: machine.station,
        floppies: floppies.map((floppy) => floppy && floppy.name.slice(-LONGEST_NAME)),
      })),
      servers: servers && {
        catalogue: { ...servers.files, objects },
        printouts: servers.printouts.map((printout) => ({ ...printout, timeMs: Math.floor(printout.timeMs) })),
      },
    },
    checkIndex,
  );
  parts.set(INDEX, new TextEncoder().encode(JSON.stringify({ format: FORMAT, version: VERSION, ...index })));

  const visits = withPaths(objects)
    .filter(([object]) => object.starter === undefined)
    .map(([entry, path]): Visit => ({ path, entry, bytes: entry.bytes ?? new Uint8Array(), fraction: 0 }));
  checkSize([...parts.values(), ...visits.map(({ bytes }) => bytes)].reduce((sum, { length }) => sum + length, 0));
  const zip: Uint8Array[] = [];
  for await (const piece of exportWithNetwork(servers?.files.users ?? [], visits, parts)) zip.push(piece);
  return joinBytes(zip);
}

export interface OpenedNetwork {
  stations: SavedStation[];
  /** Null if it had none of its own. */
  servers: ServersInMemory | null;
  /** Things that the user should be told. */
  notices: string[];
}

/** Rejects with a `NetworkFileError`, or with whatever `source` does. */
export async function readNetwork(file: Uint8Array, source: StarterSource): Promise<OpenedNetwork> {
  const { stations, servers } = await readContents(file).catch(refuse);
  if (!servers) return { stations, servers, notices: [] };
  const { files, printouts } = servers;
  const wantsStarter = files.objects.some((object: Catalogued) => object.starter !== undefined);
  const { objects, notices } = withStarterFiles(files.objects, new StarterFiles(wantsStarter ? await source() : []));
  return { stations, servers: { records: await recordsOf({ ...files, objects }).catch(refuse), printouts }, notices };
}

function tooNew(reason: string): NetworkFileError {
  return new NetworkFileError("newerVersion", `${reason}, which needs a later release of jsbeeb-econet`);
}

export function refuse(cause: unknown): never {
  if (cause instanceof NetworkFileError) throw cause;
  if ((cause as Partial<NetworkFileError>).code === "newerVersion")
    throw tooNew("One of its machines is in a later format");
  throw new NetworkFileError("damaged", `It is damaged or cut short (${printable(messageOf(cause))})`, { cause });
}

type ReadPart = (name: string, mostBytes: number) => Promise<Uint8Array>;

async function readContents(file: Uint8Array): Promise<SavedNetwork> {
  checkSize(file.length);
  const notANetwork = new NetworkFileError("notANetwork", "It is not a saved network");
  if (!sameBytes(file.subarray(0, 2), new TextEncoder().encode("PK"))) throw notANetwork;
  const members = await listZip(file);
  // Members may overlap, so what they take to read counts as well as what they give.
  checkSize(members.reduce((sum, { size, packedBytes }) => sum + Math.max(size, packedBytes), 0));
  const byPath = new Map<string, ZipMember>(members.map((member) => [member.path, member]));
  if (!byPath.has(`${NETWORK_FOLDER}/${INDEX}`)) throw notANetwork;
  const read: ReadPart = (name, mostBytes) => {
    const member = byPath.get(`${NETWORK_FOLDER}/${name}`);
    if (!member || member.size > mostBytes) throw new Error(`${name} is ${member ? "too long" : "missing"}`);
    return member.read();
  };
  const index = parseIndex(await read(INDEX, MAX_INDEX_BYTES));
  const stations: SavedStation[] = [];
  for (const listed of index.stations) stations.push(await readStation(listed, read));
  return { stations, servers: index.servers && (await readServers(index.servers, file, read)) };
}

function parseIndex(bytes: Uint8Array): Index {
  const json: unknown = JSON.parse(new TextDecoder().decode(bytes));
  const { version } = argument(INDEX, json, shape({ format: oneOf(FORMAT), version: whole(Infinity, 1) }));
  if (version > VERSION) {
    throw tooNew(`It is in version ${version} of the format`);
  }
  const index = argument(INDEX, json, checkIndex);
  const numbers = new Set(index.stations.map(({ station }) => station));
  if (numbers.size < index.stations.length) throw new Error("two machines have one number");
  const lengths = index.servers?.catalogue.objects.map(({ length }) => length) ?? [];
  checkSize(lengths.reduce((sum, length) => sum + length, 0));
  return index;
}

async function readStation(
  { station, floppies: names }: Index["stations"][number],
  read: ReadPart,
): Promise<SavedStation> {
  const machine = await decodeMachine(await read(`${station}.machine`, MAX_SAVED_MACHINE_BYTES));
  if (machine.station !== station) throw new Error(`${station}.machine is another station`);
  const images = names.map(async (name, drive) =>
    name === null ? null : { name, bytes: await read(`${station}.drive${drive}`, MAX_DISC_BYTES) },
  );
  return { machine, floppies: await Promise.all(images) };
}

/** The starter files are left with no `bytes`. */
async function readServers(
  { catalogue, printouts: listed }: NonNullable<Index["servers"]>,
  file: Uint8Array,
  read: ReadPart,
): Promise<SavedServers> {
  const exported = await openExportedZip(new Blob([file as BlobPart]));
  if (!exported) throw new Error("its files have been rearranged");
  const contents = new Map<string, Uint8Array>();
  for await (const item of exported.items()) if (item.type === "file") contents.set(pathKey(item.path), item.bytes);
  const objects = withPaths(catalogue.objects).map(([object, path]): SavedObject => {
    if (isDirectory(object) || object.starter !== undefined) return object;
    const bytes = contents.get(pathKey(path));
    if (bytes?.length !== object.length) throw new Error(`${formatPath(path)} is not as its catalogue says`);
    return { ...object, bytes };
  });
  const printouts = listed.map(async (it, at) => ({ ...it, bytes: await read(`${at}.printout`, MAX_PRINTOUT_BYTES) }));
  const files: SavedFileServer = { ...catalogue, users: exported.users, objects };
  return { files, printouts: await Promise.all(printouts) };
}

/** A site may have changed its starter files, or left them out. */
function withStarterFiles(listed: Catalogued[], starter: StarterFiles): { objects: SavedObject[]; notices: string[] } {
  const [replaced, lost]: string[][] = [[], []];
  const objects = withPaths(listed).flatMap(([object, path]): SavedObject[] => {
    if (isDirectory(object) || object.starter === undefined) return [object];
    const same = starter.contentsOf(object);
    const bytes = same ?? starter.at(path);
    if (!same) (bytes ? replaced : lost).push(formatPath(path));
    return bytes ? [{ ...object, bytes, length: bytes.length }] : [];
  });
  const about = (paths: string[], fate: string): string[] =>
    paths.length > 0
      ? [`${counted(paths.length, "starter file")} of the saved network ${fate}: ${sentenceOf(paths)}.`]
      : [];
  return {
    objects,
    notices: [...about(replaced, "had to be replaced by another version"), ...about(lost, "could not be found")],
  };
}
