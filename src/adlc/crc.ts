// The HDLC frame check sequence: CCITT polynomial, reflected, preset to ones, sent inverted and low byte first.

export const CRC_BYTES = 2;
export const CRC_PRESET = 0xffff;
/** What the register holds after an undamaged frame and its own CRC have passed through it. */
export const CRC_RESIDUE = 0xf0b8;

const REFLECTED_POLYNOMIAL = 0x8408;

const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ REFLECTED_POLYNOMIAL : crc >>> 1;
  return crc;
});

export function crcStep(crc: number, byte: number): number {
  return (crc >>> 8) ^ TABLE[(crc ^ byte) & 0xff];
}

/** The CRC register after `bytes`, not inverted. */
export function crcOf(bytes: Uint8Array): number {
  let crc = CRC_PRESET;
  for (let i = 0; i < bytes.length; i++) crc = crcStep(crc, bytes[i]);
  return crc;
}

export function appendCrc(body: Uint8Array): Uint8Array {
  const crc = crcOf(body) ^ 0xffff;
  const frame = new Uint8Array(body.length + CRC_BYTES);
  frame.set(body);
  frame[body.length] = crc & 0xff;
  frame[body.length + 1] = crc >>> 8;
  return frame;
}

export function hasValidCrc(frame: Uint8Array): boolean {
  return frame.length > CRC_BYTES && crcOf(frame) === CRC_RESIDUE;
}
