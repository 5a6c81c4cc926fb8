// What a packet means can depend on the traffic before it: a reply names neither its call nor its layout.

import { type Address, BROADCAST } from "../econet/address.ts";
import { Step } from "../econet/frame.ts";
import { Port } from "../econet/ports.ts";
import { FUNCTIONS } from "./decode/file-server-functions.ts";
import type { Call, CallPart, Transaction } from "./transaction.ts";

/** Acorn's servers read no more. */
const LONGEST_REQUEST_BYTES = 256;
const MAX_CONVERSATIONS = 4096;

function pairOf(client: Address, server: Address): number {
  return client * 0x10000 + server;
}

/** Sets a key, and forgets the one set longest ago if there are too many. */
function remember<Value>(map: Map<number, Value>, key: number, value: Value): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > MAX_CONVERSATIONS) map.delete(map.keys().next().value!);
}

function roleFromServer({ request, answeredBy }: Call, { port, serial }: Transaction): CallPart["role"] | null {
  const [replyPort, code, clientPort] = request;
  const transfer = FUNCTIONS[code]?.transfer;
  if (port === replyPort) return transfer && answeredBy !== null && answeredBy < serial ? "final-reply" : "reply";
  if (!transfer || port !== clientPort) return null;
  return transfer === "to-client" ? "data" : "acknowledgement";
}

/** Follows the latest file server call, and the latest print job, between each pair of stations. */
export class Conversations {
  private readonly calls = new Map<number, Call>();
  private readonly printJobs = new Map<number, true>();

  /** Gives a transaction its context. Call it whenever an event may have told more about it. */
  follow(transaction: Transaction): void {
    const { from, to, port, data, serial, verdict } = transaction;
    if (port === Port.printerData) return this.followPrinting(transaction);
    if (port === Port.fileServer) {
      if (!data || this.calls.get(pairOf(from, to))?.serial === serial) return;
      const { atMs } = transaction.dataFrame!;
      const request = data.slice(0, LONGEST_REQUEST_BYTES);
      const call = { serial, atMs, request, serverPort: null, answeredBy: null, bytesMoved: 0 };
      return remember(this.calls, pairOf(from, to), call);
    }
    // By the final ack, the client's next request may have been heard.
    if (!transaction.context || !transaction.frameAt(Step.finalAck)) transaction.context = this.partOf(transaction);
    const part = transaction.context;
    if (!part || part === "from-printer" || !data) return;
    const { call, role } = part;
    const [, returnCode, dataPort] = data;
    if (role === "reply" && returnCode === 0 && FUNCTIONS[call.request[1]]?.transfer === "to-server") {
      call.serverPort = dataPort;
    }
    if (verdict.kind !== "ok") return;
    if (role === "reply") call.answeredBy ??= serial;
    if (role === "data") call.bytesMoved = part.offset + data.length;
  }

  private partOf(transaction: Transaction): CallPart | null {
    const { from, to, port } = transaction;
    const asked = [this.calls.get(pairOf(to, from)), this.calls.get(pairOf(to, BROADCAST))];
    for (const call of asked.filter((call) => call !== undefined).sort((a, b) => b.serial - a.serial)) {
      const role = roleFromServer(call, transaction);
      if (role) return { call, role, offset: call.bytesMoved };
    }
    const call = this.calls.get(pairOf(from, to));
    return call && port !== null && port === call.serverPort ? { call, role: "data", offset: call.bytesMoved } : null;
  }

  /** Both directions use one port, and an acknowledgement copies the control byte of what it answers. */
  private followPrinting(transaction: Transaction): void {
    const { from, to, data } = transaction;
    if (this.printJobs.has(pairOf(to, from)) && (data?.length ?? 1) === 1) {
      transaction.context = "from-printer";
    } else if (data) {
      transaction.context = null;
      this.printJobs.delete(pairOf(to, from));
      remember(this.printJobs, pairOf(from, to), true);
    }
  }
}
