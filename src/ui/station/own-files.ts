// Disc images and ROMs from the user's own computer, and what to tell them about each.

import { messageOf } from "../../base/text.ts";
import { type Drive, lacksCatalogue } from "../../browser/floppies/drive.ts";
import type { BreakModifiers } from "../../machine/break-key.ts";
import { DRIVES } from "../../machine/drives.ts";
import { MAX_DISC_BYTES } from "../../machine/floppy.ts";
import type { Advice } from "./notices.ts";

export type { Advice };

/** What is needed of an <econet-station>. */
interface FileTaker extends EventTarget {
  insertDisc(name: string, bytes: Uint8Array, drive: number): Promise<void>;
  drive(number: number): Promise<Drive>;
  addRom(name: string, bytes: Uint8Array): Promise<void>;
  pressBreak(modifiers: BreakModifiers): void;
}

/** Discs go in the drives in order, and files named .rom in sockets. A saved network is offered to the page instead. */
export async function takeDroppedFiles(
  station: FileTaker,
  files: File[],
  advise: (advice: Advice) => void,
): Promise<void> {
  for (const file of files) {
    if (!(await holdsNetwork(file))) continue;
    const offer = new CustomEvent("saved-network-dropped", { detail: file, bubbles: true, cancelable: true });
    if (station.dispatchEvent(offer))
      advise({ text: `${file.name} is a saved network, which only the full page can open.` });
    return;
  }
  const isRom = ({ name }: File): boolean => /\.rom(\.gz|\.zip)?$/i.test(name);
  const discs = files
    .filter((file) => !isRom(file))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  for (const file of files.filter(isRom)) advise(await fitRomFile(station, file));
  for (const drive of DRIVES) {
    if (discs[drive]) advise({ ...(await insertFile(station, discs[drive], drive)), topic: `drive ${drive}` });
  }
  if (discs.length > DRIVES.length)
    advise({ text: `There are two drives, so only the first two of those ${discs.length} went in.` });
}

async function holdsNetwork(file: File): Promise<boolean> {
  // A folder cannot be read.
  const isZip =
    (await file
      .slice(0, 2)
      .text()
      .catch(() => "")) === "PK";
  return isZip && (await import("../../saved-network/recognise.ts")).isSavedNetwork(file);
}

export async function insertFile(station: FileTaker, file: File, drive: number): Promise<Advice> {
  try {
    await station.insertDisc(file.name, await bytesOf(file), drive);
    return adviceOn(station, await station.drive(drive));
  } catch (error) {
    return { text: `No disc was inserted. ${messageOf(error)}.` };
  }
}

export async function fitRomFile(station: FileTaker, file: File): Promise<Advice> {
  try {
    await station.addRom(file.name, await bytesOf(file));
    const action = { label: "CTRL+BREAK", run: () => station.pressBreak({ ctrl: true }) };
    return { text: `${file.name} is fitted. The machine will find it at CTRL+BREAK.`, action };
  } catch (error) {
    return { text: `No ROM was fitted. ${messageOf(error)}.` };
  }
}

export function adviceOn(station: FileTaker, { number, contents, needsBreak }: Drive): Advice {
  if (!contents) return { text: `Drive ${number} is empty.` };
  const { name, changed, filingSystem, catalogued, bootable } = contents;
  if (!catalogued) return { text: lacksCatalogue(name) };
  const opening = `${name} is in drive ${number}${changed ? ", with what was saved on it before" : ""}.`;
  if (bootable && number === 0) {
    const action = { label: "Boot it", run: () => station.pressBreak({ shift: true }) };
    return { text: `${opening} SHIFT+BREAK boots it.`, action };
  }
  const commands = filingSystem === "DFS" ? `*DISC and *CAT ${number}` : `*ADFS, *MOUNT ${number} and *CAT`;
  const first = needsBreak ? "Press BREAK, which fits ADFS and clears the memory. Then type" : "Type";
  return { text: `${opening} ${first} ${commands} to see it, and *NET to come back.` };
}

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAX_DISC_BYTES) throw new Error(`"${file.name}" is too large, at over ${MAX_DISC_BYTES >> 20} MB`);
  return new Uint8Array(await file.arrayBuffer());
}
