import type { Drive, DriveHost } from "../../browser/floppies/drive.ts";
import { TabMemory } from "../../browser/tab-memory.ts";
import { checkDrive } from "../../machine/drives.ts";
import { Floppy, isPacked } from "../../machine/floppy.ts";

/** A station's two drives. What keeps their floppies is loaded only when one is used. */
export class StationDrives {
  private readonly opened: Promise<Drive>[] = [];

  constructor(
    private readonly element: Element,
    private readonly host: DriveHost,
  ) {}

  drive(number: number): Promise<Drive> {
    checkDrive(number);
    return (this.opened[number] ??= import("../../browser/floppies/drive.ts").then(({ openDrive }) =>
      openDrive(this.host, number, this.memoryOf(number)),
    ));
  }

  async restore(number: number, address?: string): Promise<void> {
    if (address || this.memoryOf(number).recall()) await (await this.drive(number)).restore(address);
  }

  /** A plain image is in the drive, or has been refused, before this returns. */
  insert(number: number, name: string, bytes: Uint8Array): Promise<void> {
    const image = { name, bytes: new Uint8Array(bytes) };
    const drive = this.drive(number);
    if (isPacked(image.bytes)) return drive.then((opened) => opened.insert(image));
    const floppy = new Floppy(image);
    const inserted = this.host.drives.insert(number, floppy);
    return Promise.all([drive, inserted]).then(([opened]) => opened.adopt(floppy));
  }

  private memoryOf(number: number): TabMemory {
    return driveMemory(number, this.element, this.host.room);
  }
}

export function driveMemory(number: number, element: Element, room: string): TabMemory {
  return new TabMemory(`drive-${number}`, element, room);
}
