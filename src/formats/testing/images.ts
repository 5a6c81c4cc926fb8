// Small disc images, laid out byte by byte.

export const bytesOf = (text: string) => new Uint8Array(Buffer.from(text, "latin1"));

export interface DfsFile {
  /** With its directory, such as `$.MENU`. */
  name: string;
  data: string;
  load?: number;
  exec?: number;
  locked?: boolean;
  /** Straight after the file before, unless given. */
  sector?: number;
}

/** A short image, which ends with its last file. More than 31 files make a Watford catalogue. */
export function ssd(files: DfsFile[], sectors = 800): Uint8Array {
  const image = Buffer.alloc(sectors * 256);
  const watford = files.length > 31;
  let sector = watford ? 4 : 2;
  let end = sector * 256;
  image.write("TITLE");
  image.writeUInt16BE(sectors, 0x106);
  if (watford) image.fill(0xaa, 0x200, 0x208);
  files.forEach(({ name, data, load = 0, exec = 0, locked, sector: given }, index) => {
    sector = given ?? sector;
    const catalogue = index < 31 ? 0 : 0x200;
    const at = catalogue + (image[catalogue + 0x105] += 8);
    image.write(name.slice(2).padEnd(7) + name[0], at, "latin1");
    if (locked) image[at + 7] |= 0x80;
    [load, exec, data.length].forEach((value, field) => image.writeUInt16LE(value & 0xffff, at + 0x100 + 2 * field));
    image[at + 0x106] =
      (((exec >> 16) & 3) << 6) | ((data.length >> 16) << 4) | (((load >> 16) & 3) << 2) | ((sector >> 8) & 3);
    image[at + 0x107] = sector;
    end = sector * 256 + image.write(data, sector * 256, "latin1");
    sector = Math.ceil(end / 256);
  });
  return new Uint8Array(image.subarray(0, end));
}

export function padded(bytes: Uint8Array, length: number): Uint8Array {
  return new Uint8Array(Buffer.concat([bytes], length));
}

export function joined(...parts: (Uint8Array | string)[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts.map((part) => (typeof part === "string" ? bytesOf(part) : part))));
}

/** Little-endian. */
export function word(value: number, size: number): Uint8Array {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(value, 0, size);
  return bytes;
}

export function woven(trackSectors: number, ...sides: Uint8Array[]): Uint8Array {
  const size = trackSectors * 256;
  const tracks = Math.ceil(Math.max(...sides.map(({ length }) => length)) / size);
  const image = new Uint8Array(tracks * 2 * size);
  for (let track = 0; track < tracks; track++) {
    sides.forEach((side, head) =>
      image.set(side.subarray(track * size, (track + 1) * size), (2 * track + head) * size),
    );
  }
  return image;
}

export const dsd = (...sides: Uint8Array[]) => woven(10, ...sides);

/** Null is an unformatted slot. */
export function mmb(discs: (Uint8Array | null)[]): Uint8Array {
  const table = Buffer.alloc(8192);
  for (let slot = 0; slot < 511; slot++) {
    if (discs[slot]) table.write("GAMES", 16 * (slot + 1));
    table[16 * (slot + 1) + 15] = discs[slot] ? 0x0f : 0xf0;
  }
  return joined(
    table,
    ...discs.map((disc, slot) => (slot < discs.length - 1 ? padded(disc ?? bytesOf(""), 204_800) : disc!)),
  );
}

export interface Tree {
  [name: string]: string | Tree;
}

/** Each sector is an extent of its own, so that a file over 12 KB needs a second map sector. */
export function level3(root: Tree): Uint8Array {
  const sectors = [Buffer.alloc(256), Buffer.alloc(256)];
  const add = (bytes: Uint8Array = Buffer.alloc(0)) => sectors.push(Buffer.concat([bytes], 256)) - 1;
  const store = (data: Uint8Array) => {
    const first = add(Buffer.from("JesMap"));
    let map = sectors[first];
    for (let at = 0, slot = 10; at < data.length; at += 256, slot += 5) {
      if (slot === 250) {
        const next = add();
        map.writeUIntLE(next, slot, 3);
        [map, slot] = [sectors[next], 10];
      }
      map.writeUIntLE(add(data.subarray(at, at + 256)), slot, 3);
      map[slot + 3] = 1;
    }
    map[8] = data.length;
    return first;
  };
  const directory = (tree: Tree): number => {
    const bytes = Buffer.alloc(512);
    Object.entries(tree).forEach(([name, value], index) => {
      const at = 17 + 26 * index;
      bytes.writeUInt16LE(at, index === 0 ? 0 : at - 26);
      bytes.write(name.padEnd(10), at + 2);
      bytes[at + 20] = typeof value === "string" ? 0x0d : 0x30;
      bytes.writeUIntLE(typeof value === "string" ? store(bytesOf(value)) : directory(value), at + 23, 3);
    });
    return store(bytes);
  };
  const info = add(Buffer.from("AFS0"));
  sectors[0].writeUIntLE(info, 0xf6, 3);
  sectors[info].writeUIntLE(directory(root), 31, 3);
  return new Uint8Array(Buffer.concat(sectors));
}

/** A short image with its sectors in order. Every file is locked, and loads and runs at &FFFF0900. */
export function adfs(root: Tree, sectors = 640, large = false): Uint8Array {
  const [rootSector, directoryBytes, mark] = large ? [4, 0x800, "Nick"] : [2, 0x500, "Hugo"];
  const parts = [Buffer.alloc(rootSector * 256)];
  let free = rootSector;
  const claim = (length: number) => {
    const part = Buffer.alloc(Math.ceil(length / 256) * 256);
    parts.push(part);
    free += part.length / 256;
    return [part, free - part.length / 256] as const;
  };
  const store = (value: string | Tree): number => {
    const [bytes, sector] = claim(typeof value === "string" ? value.length : directoryBytes);
    if (typeof value === "string") return (bytes.write(value, "latin1"), sector);
    for (const at of [1, directoryBytes - 5]) bytes.write(mark, at);
    Object.entries(value).forEach(([name, inner], index) => {
      const entry = bytes.subarray(5 + 26 * index);
      const attributes = typeof inner === "string" ? 0x05 : 0x0d;
      entry.write(name.padEnd(10, "\r"));
      if (large) entry[25] = attributes;
      else for (let bit = 0; bit < 4; bit++) entry[bit] |= ((attributes >> bit) & 1) << 7;
      const length = typeof inner === "string" ? inner.length : directoryBytes;
      entry.set(joined(word(0xffff0900, 4), word(0xffff0900, 4), word(length, 4), word(store(inner), 3)), 10);
    });
    return sector;
  };
  store(root);
  const [map] = parts;
  map.set(word(free, 3));
  map.set(word(sectors, 3), 0xfc);
  map.set(word(sectors - free, 3), 0x100);
  map[0x1fe] = 3;
  return joined(...parts);
}
