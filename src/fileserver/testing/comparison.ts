// Our server and Level 3 side by side, on networks of their own, given the same requests.

import { expect } from "vitest";
import { SimulatedNetwork } from "../../wire/simulated-network.ts";
import type { Change } from "../disc.ts";
import { type Field, littleEndian } from "../protocol/reply.ts";
import { startServers } from "../../servers/servers.ts";
import { Client, latin1, type Result } from "./client.ts";
import { Level3 } from "./level3.ts";

export const USERS = ["SYST", "ALICE", "BOB"];
/** Stands in a request for the name of the server's disc. */
export const DISC = "<disc>";
/** Level 3 keeps its users in this file. Ours needs a stand-in to list beside it. */
const PASSWORD_FILE: Change = {
  type: "file",
  path: ["Passwords"],
  bytes: new Uint8Array(256),
  access: 0,
  date: 0x9353,
};
const PLENTY_OF_BYTES = 0x7fffffff;

export interface ComparedCall {
  /** Which of the stations asks. */
  who: number;
  code: number;
  fields: Field;
  control?: number;
  data?: Uint8Array;
}

export const command = (who: number, line: string): ComparedCall => ({ who, code: 0, fields: [line, "\r"] });

/** Replaces bytes with question marks. */
function blank(text: string, at: number, count: number) {
  return text.length < at + count ? text : text.slice(0, at) + "?".repeat(count) + text.slice(at + count);
}

/** The SIN ends each line of long text. The date of `$` is that of the disc. */
function maskLongText(text: string) {
  return text.replace(/(\d\d\/\d\d\/\d\d) [\dA-F]{6}/g, "$1").replace(/(\$ {10}.*)\d\d\/\d\d\/\d\d/, "$1");
}

/** Leaves out stale, junk and surplus bytes, padding, SINs, cycle numbers, free space and the block size. */
function mask({ code, fields }: ComparedCall, { first: firstBytes, data, last: lastBytes }: Result) {
  const argument = fields[0];
  let [first, last] = [latin1(firstBytes), lastBytes && latin1(lastBytes)];
  const error = [first, last].find((reply) => reply && reply[1] !== "\0");
  // The text of &B7 runs on into a stray path in this binary.
  if (error) return { error: error.charCodeAt(1), text: error.slice(2).replace(/^(Outside file).*/s, "$1") };
  first = first.replace(/(ACORN |Econet) {10}/, DISC);
  if (code === 0) return { first: maskLongText(first) };
  [first, last] = [blank(first, 0, 1), last && blank(last, 0, 1)];
  if (code === 1) [first, last] = [blank(first.slice(0, 18), 3, 2), blank(last, 2, 1)];
  if (code === 29) first = blank(first, 2, 1);
  if (code === 2 || code === 5) first = first.slice(0, 29);
  if (code === 3) first = blank(first, 3, 1);
  if (code === 3 && argument === 1) first = maskLongText(first);
  if (code === 3 && argument === 0) for (let at = 25; at < first.length; at += 27) first = blank(first, at, 3);
  if (code === 10) data = data.subarray(0, Buffer.from(lastBytes).readUIntLE(3, 3));
  if (code === 11) [first, last] = [blank(first, 3, 2), blank(last, 2, 1)];
  if (code === 16) first = blank(first, 5, 2);
  if (code === 18 && argument === 6) first = blank(blank(first, 2, 1), 16, 1);
  if (code === 25) first = first.slice(0, first.indexOf("\r"));
  if (code === 26) first = blank(first, 2, 6);
  if (code === 30) first = blank(first.slice(0, 6), 2, 4);
  return { first, data: data && latin1(data), last };
}

class Side {
  readonly net = new SimulatedNetwork();
  readonly clients: Client[] = [];

  constructor(private readonly discName: string) {}

  async addClients() {
    while (this.clients.length < USERS.length) this.clients.push(new Client(await this.net.addStation()));
  }

  perform({ who, code, fields, control, data }: ComparedCall) {
    const named = (field: Field) =>
      typeof field === "string" ? field.replace(DISC, this.discName) : Array.isArray(field) ? field.map(named) : field;
    return this.net.clock.finish(this.clients[who].exchange(code, named(fields), { control, data }));
  }
}

/** Leaves nothing that a test could match, `$.Passwords` apart. */
async function empty(client: Client, directory: string) {
  for (const name of await client.names(directory)) {
    const path = `${directory}.${name}`;
    if (path === "$.Passwords") continue;
    if ((await client.ask(18, [4, path, "\r"])).first[2] === 2) await empty(client, path);
    await client.command(`ACCESS ${path}`);
    await client.command(`DELETE ${path}`);
  }
}

export class Comparison {
  readonly ours = new Side("Econet");
  readonly level3 = new Side("ACORN");
  /** What each step gave: an error number, or 0. */
  readonly outcomes: { code: number; error: number }[] = [];
  private readonly log: string[] = [];

  /** Both discs hold `$.Library` and a directory for each user, and everybody is logged on. */
  static async start() {
    const both = new Comparison();
    const { ours, level3 } = both;
    await ours.net.clock.finish(startServers(ours.net.addRoom(), { contents: [PASSWORD_FILE] }));
    new Level3(new Date(level3.net.clock.nowMs())).serveAs(await level3.net.addStation({ station: 254 }));
    for (const side of [ours, level3]) {
      await side.addClients();
      const [client] = side.clients;
      const clear = async () => {
        await client.command("I AM SYST");
        await client.command("DIR $");
        await client.command("LIB $");
        await client.ask(7, [client.handles[0]]);
        await empty(client, "$");
      };
      await side.net.clock.finish(clear());
    }
    await both.agree(command(0, "I AM SYST"), command(0, "CDIR Library"), command(0, "CDIR SYST"));
    for (const user of USERS.slice(1)) {
      const allowance = { who: 0, code: 31, fields: [littleEndian(PLENTY_OF_BYTES, 4), user, "\r"] };
      await both.agree(command(0, `NEWUSER ${user}`), command(0, `CDIR ${user}`), allowance);
    }
    await both.agree(...USERS.map((user, who) => command(who, `I AM ${user}`)));
    return both;
  }

  /** The two answers, masked, and ours as it came. */
  async ask(step: ComparedCall) {
    const result = await this.ours.perform(step);
    return { ours: mask(step, result), level3: mask(step, await this.level3.perform(step)), result };
  }

  /** Gives our last answer. */
  async agree(...steps: ComparedCall[]) {
    let last;
    for (const step of steps) {
      const { ours, level3, result } = await this.ask(step);
      this.log.push(`${JSON.stringify({ ...step, data: step.data?.length })} ${ours.text ?? ""}`);
      if (JSON.stringify(ours) !== JSON.stringify(level3)) expect(ours, this.log.slice(-40).join("\n")).toEqual(level3);
      this.outcomes.push({ code: step.code, error: ours.error ?? 0 });
      last = result;
    }
    return last;
  }
}
