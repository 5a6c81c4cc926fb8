// What one QL station tells the others of its output. It travels as the data of an Econet broadcast.
//
// version, flags, then unsigned LEB128 numbers: heardUntil, silentUntil, wantedUntil, and each edge as the
// distance from the one before (the first from 0).

export const LINE_REPORT_VERSION = 1;
/** More than a whole exchange can have: ten edges a byte. */
export const MAX_REPORT_EDGES = 4096;
const ACTIVE_FLAG = 0x01;
const ASKING_FLAG = 0x02;
const MORE_FLAG = 0x80;
/** 49 bits of cycles last for two years. */
const MAX_NUMBER_BYTES = 7;

export interface LineReport {
  /** It has read the line at this cycle. */
  heardUntil: number;
  /** It will make no edge before this cycle but those that it has told of. */
  silentUntil: number;
  /** It needs the others to run up to this cycle. */
  wantedUntil: number;
  /** The edges since its last report. */
  edges: number[];
  /** Its output after the last of them. */
  active: boolean;
  /** Asks everybody to report at once. */
  asking: boolean;
}

export class BadReportError extends Error {}
export class NewerReportError extends BadReportError {}

export function encodeReport(report: LineReport): Uint8Array {
  const { heardUntil, silentUntil, wantedUntil, edges, active, asking } = report;
  const bytes = [LINE_REPORT_VERSION, (active ? ACTIVE_FLAG : 0) | (asking ? ASKING_FLAG : 0)];
  const gaps = edges.map((edge, index) => edge - (edges[index - 1] ?? 0));
  for (let number of [heardUntil, silentUntil, wantedUntil, ...gaps]) {
    for (; number >= MORE_FLAG; number = Math.floor(number / MORE_FLAG)) bytes.push(MORE_FLAG | (number % MORE_FLAG));
    bytes.push(number);
  }
  return Uint8Array.from(bytes);
}

export function decodeReport(bytes: Uint8Array): LineReport {
  const [version, flags] = bytes;
  if (version > LINE_REPORT_VERSION) throw new NewerReportError(`The report is of version ${version}`);
  if (version !== LINE_REPORT_VERSION) throw new BadReportError("The report has no version");
  const [heardUntil, silentUntil, wantedUntil, ...gaps] = decodeNumbers(bytes.subarray(2), 3 + MAX_REPORT_EDGES);
  if (wantedUntil === undefined) throw new BadReportError("The report is cut short");
  let cycle = 0;
  const edges = gaps.map((gap) => (cycle += gap));
  if (Math.max(heardUntil, wantedUntil, cycle) > silentUntil) throw new BadReportError("The report is out of order");
  const [active, asking] = [ACTIVE_FLAG, ASKING_FLAG].map((flag) => (flags & flag) !== 0);
  return { heardUntil, silentUntil, wantedUntil, edges, active, asking };
}

function decodeNumbers(bytes: Uint8Array, most: number): number[] {
  const numbers: number[] = [];
  let number = 0;
  let digits = 0;
  for (const byte of bytes) {
    if (digits === MAX_NUMBER_BYTES || numbers.length === most) throw new BadReportError("The report is too long");
    number += (byte & ~MORE_FLAG) * MORE_FLAG ** digits++;
    if (byte & MORE_FLAG) continue;
    numbers.push(number);
    number = digits = 0;
  }
  if (digits > 0) throw new BadReportError("The report is cut short");
  return numbers;
}
