import { expect, it } from "vitest";
import { SimulatedClock } from "../base/simulated-clock.ts";
import type { Socket } from "../econet/socket.ts";
import { fuzz, FUZZ_RUNS } from "../base/testing/fuzz.ts";
import { type Disc, foldName, isDirectory, isValidName, type Path } from "./disc.ts";
import { SimulatedNetwork } from "../wire/simulated-network.ts";
import { ServerError } from "./errors.ts";
import { addFirstUsers } from "./first-run.ts";
import { Guard } from "./guard.ts";
import { perform } from "./protocol/functions.ts";
import type { Caller } from "./protocol/job.ts";
import { flatten } from "./protocol/reply.ts";
import { MAX_REQUEST_BYTES, Request } from "./protocol/request.ts";
import { Service } from "./protocol/service.ts";
import { SessionKeeper } from "./protocol/session-keeper.ts";
import { Sessions } from "./protocol/sessions.ts";
import { roundUp } from "./storage/tree.ts";
import { memoryDisc } from "./storage/volume.ts";
import { Strangers } from "./strangers.ts";
import { PasswordTries } from "./protocol/password-tries.ts";
import { Client } from "./testing/client.ts";
import { randomRequests } from "./testing/random-requests.ts";

const RUNS_PER_DISC = 1000;
const RUNS_PER_LOGON = 50;
const MAX_TRANSFER_BYTES = 0x20000;

const socket = { holderOf: () => ({ tenancy: "only" }) } as unknown as Socket;
const caller: Caller = {
  ...{ address: 1, task: 0, tenancy: "only", remote: false, blockBytes: 1280, isMaster: false },
  reserve(bytes) {
    if (bytes > MAX_TRANSFER_BYTES) throw new ServerError("tooMuchData");
  },
};

/** Checks the names and their order, and gives the space that the objects take. */
async function audit(disc: Disc, path: Path = []): Promise<number> {
  const entries = await disc.list(path);
  const names = entries.map(({ name }) => foldName(name));
  expect(names).toEqual([...new Set(names)].filter(isValidName).sort());
  let bytes = 0;
  for (const entry of entries) {
    bytes += 256 + (isDirectory(entry) ? await audit(disc, [...path, entry.name]) : roundUp(entry.length, 256));
  }
  return bytes;
}

it("answers every mutated request, and the disc stays sound", async () => {
  const client = new Client(null);
  client.handles = [1, 2, 4];
  const next = randomRequests(1, () => client.handles);
  const accounts = ["NEWUSER A.B", "PRIV GUEST S", 'PASS "" ""', "REMUSER GUEST"].map((line) => [0, [line, "\r"]]);
  const others = [...accounts, [26, "Econet\r"], [28, [1, 1, 1, 1, 1]], [31, [0, 0, 0, 1, "SYST\r"]]];
  const samples = [...others, ...Array.from({ length: 600 }, next).map(({ code, fields }) => [code, fields])];
  let [disc, service, runs] = [null, null, 0];
  const checkDisc = async () => expect(await audit(disc)).toBe((await disc.store.get("header")).usedBytes);
  const ask = async (bytes: Uint8Array) => {
    const request = new Request(bytes.subarray(0, MAX_REQUEST_BYTES), 0x80 | (runs & 1));
    const answer = await service.transact(caller, request, perform);
    const finish = (job) => answer.finish(job, new Uint8Array(answer.size));
    return answer.finish ? service.transact(caller, request, finish) : (answer.last ?? answer);
  };
  const counts = await fuzz(
    samples.map(([code, fields]) => client.requestFor(code, fields)),
    async (bytes) => {
      if (runs % RUNS_PER_DISC === 0) {
        if (disc) await checkDisc();
        await addFirstUsers((disc = memoryDisc(new SimulatedClock())));
        const net = new SimulatedNetwork();
        const guard = await Guard.open(disc, new Strangers(net.addRoom()));
        service = new Service(
          disc,
          new SessionKeeper(disc, new Sessions(socket, []), net.clock),
          guard,
          new PasswordTries(net.clock),
        );
      }
      if (runs++ % RUNS_PER_LOGON === 0) await ask(Uint8Array.from(flatten([0x90, 0, 0, 0, 0, "I AM SYST\r"])));
      const reply = await ask(bytes);
      if (reply.length < 2 || reply.length > caller.blockBytes) throw new Error(`A reply of ${reply.length} bytes`);
      if (reply[1] !== 0) throw new ServerError("badCommand");
    },
    ServerError,
  );
  await checkDisc();
  expect(Math.min(counts.accepted, counts.refused)).toBeGreaterThan(FUZZ_RUNS / 20);
});
