/** An unsigned little-endian number. Bytes past the end count as zero. */
export function numberAt(bytes: Uint8Array, at: number, size: number): number {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) value = value * 256 + (bytes[at + index] ?? 0);
  return value;
}

/** One character for each byte. */
export function textAt(bytes: Uint8Array, at: number, size: number): string {
  let text = "";
  for (const byte of bytes.subarray(at, at + size)) text += String.fromCharCode(byte);
  return text;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(textAt(bytes, 0, bytes.length));
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function sameBytes(first: Uint8Array, second: ArrayLike<number>): boolean {
  return first.length === second.length && first.every((byte, at) => byte === second[at]);
}

/** One side of a floppy image whose two sides take turns, track by track. */
export function sideOf(image: Uint8Array, side: 0 | 1, trackBytes: number): Uint8Array {
  const tracks: Uint8Array[] = [];
  for (let at = side * trackBytes; at < image.length; at += 2 * trackBytes) {
    tracks.push(image.subarray(at, at + trackBytes));
  }
  return joinBytes(tracks);
}
