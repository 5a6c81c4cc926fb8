// A file server client in a script, which speaks as the ROMs do.

import { FILE_SERVER_STATION } from "../../econet/address.ts";
import { Station } from "../../econet/station.ts";
import { type Field, flatten, littleEndian } from "../protocol/reply.ts";

const [COMMAND_PORT, REPLY_PORT, ACK_PORT, DATA_PORT] = [0x99, 0x90, 0x91, 0x92];
const [UPLOADS, DOWNLOADS] = [
  [1, 11],
  [2, 5, 10],
];
const REPLY_TIMEOUT_MS = 20_000;

export const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");
export const numberIn = (bytes: Uint8Array, at: number, size: number) => Buffer.from(bytes).readUIntLE(at, size);
export const pattern = (length: number, seed = 0) =>
  Uint8Array.from({ length }, (_, at) => (at * 7 + (at >> 8) + seed * 13) & 0xff);

export class AcornError extends Error {
  constructor(
    readonly number: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Result {
  first: Uint8Array;
  data?: Uint8Array;
  last?: Uint8Array;
}

export class Client {
  /** The user's directory, the current directory and the library. */
  handles = [0, 0, 0];
  /** How long it takes to open each receive block. */
  openDelayMs = 0;
  private readonly sequenceBits = new Map<number, number>();

  constructor(readonly station: Station) {}

  /** Like a ROM it listens on one port at a time, for one packet. */
  receive(port: number): Promise<Uint8Array> {
    const { clock } = this.station.socket;
    return new Promise((resolve, reject) => {
      let close = () => {};
      const cancelTimeout = clock.after(REPLY_TIMEOUT_MS, () => {
        close();
        reject(new AcornError(0xa5, "No reply"));
      });
      const open = () => {
        close = this.station.listen(port, ({ data }) => {
          close();
          cancelTimeout();
          resolve(data);
        });
      };
      if (this.openDelayMs > 0) clock.after(this.openDelayMs, open);
      else open();
    });
  }

  async send(port: number, data: Uint8Array, control = 0x80) {
    const outcome = await this.station.send({ to: FILE_SERVER_STATION, port, control, data });
    if (outcome !== "ok") throw new AcornError(0xa2, outcome);
  }

  requestFor(code: number, fields: Field) {
    const [urd, csd, library] = this.handles;
    const third = UPLOADS.includes(code) || code === 29 ? ACK_PORT : DOWNLOADS.includes(code) ? DATA_PORT : urd;
    return Uint8Array.from(flatten([REPLY_PORT, code, code === 8 || code === 9 ? [] : [third, csd, library], fields]));
  }

  /** One whole request, with its data phase. Error replies are given like any other. */
  async exchange(code: number, fields: Field, { control = 0x80, data = new Uint8Array() } = {}): Promise<Result> {
    const request = this.requestFor(code, fields);
    await this.send(COMMAND_PORT, request, control);
    const first = await this.receive(REPLY_PORT);
    if (first[1] !== 0) return { first };
    if (code === 0) this.noteHandles(first);
    if (UPLOADS.includes(code)) {
      const blockBytes = numberIn(first, 3, 2);
      for (let at = 0; at < data.length; at += blockBytes) {
        if (at > 0) await this.receive(ACK_PORT);
        await this.send(first[2], data.subarray(at, at + blockBytes));
      }
      return { first, last: await this.receive(REPLY_PORT) };
    }
    if (!DOWNLOADS.includes(code)) return { first };
    const blocks = [];
    for (let left = code === 10 ? numberIn(request, 7, 3) : numberIn(first, 10, 3); left > 0;) {
      blocks.push(await this.receive(DATA_PORT));
      left -= blocks.at(-1).length;
    }
    return { first, data: new Uint8Array(Buffer.concat(blocks)), last: await this.receive(REPLY_PORT) };
  }

  /** As `exchange`, but throws an error reply. */
  async ask(code: number, fields: Field = [], options = {}): Promise<Result> {
    const result = await this.exchange(code, fields, options);
    const final = result.last ?? result.first;
    if (final[1] !== 0) throw new AcornError(final[1], latin1(final.subarray(2, -1)));
    return result;
  }

  async command(line: string) {
    return latin1((await this.ask(0, [line, "\r"])).first.subarray(2));
  }

  async save(name: string, data: Uint8Array, { load = 0, exec = 0 } = {}) {
    const details = [littleEndian(load, 4), littleEndian(exec, 4), littleEndian(data.length, 3)];
    await this.ask(1, [details, name, "\r"], { data });
  }

  async load(name: string) {
    return (await this.ask(2, [name, "\r"])).data;
  }

  async open(name: string, mode: "in" | "out" | "up") {
    return (await this.ask(6, [mode === "out" ? 0 : 0x80, mode === "in" ? 1 : 0, name, "\r"])).first[2];
  }

  /** The control byte for a handle's next read or write; with `repeat`, for its last. */
  controlFor(handle: number, repeat = false) {
    if (!repeat) this.sequenceBits.set(handle, (this.sequenceBits.get(handle) ?? 1) ^ 1);
    return 0x80 | (this.sequenceBits.get(handle) ?? 0);
  }

  async putByte(handle: number, byte: number, repeat = false) {
    await this.ask(9, [handle, byte], { control: this.controlFor(handle, repeat) });
  }

  async getByte(handle: number, repeat = false) {
    return (await this.ask(8, [handle], { control: this.controlFor(handle, repeat) })).first[2];
  }

  async names(directory = "") {
    const { first } = await this.ask(3, [2, 0, 0, directory, "\r"]);
    return Array.from({ length: first[2] }, (_, at) => latin1(first.subarray(5 + at * 11, 15 + at * 11)).trim());
  }

  private noteHandles([commandCode, , ...given]: Uint8Array) {
    if (commandCode === 5 || commandCode === 6) this.handles = given.slice(0, 3);
    if (commandCode === 7) this.handles[1] = given[0];
    if (commandCode === 9) this.handles[2] = given[0];
  }
}
