// comlink over a channel that others can post on. Left alone, comlink would read, set or call whatever a message names.

import { type Endpoint, expose, transferHandlers, wrap } from "comlink";
import { type CallsOf, type CallTable, checkedArguments, forwardCalls, invoke, type Method } from "./call-table.ts";
import { listOf, oneOf, passed, satisfying, shape, text } from "./check.ts";

/** What is needed of a BroadcastChannel, or of whatever stands for one. */
export interface CallChannel {
  postMessage(message: unknown): void;
  addEventListener(type: "message", listener: (event: MessageEvent) => void): void;
  removeEventListener(type: "message", listener: (event: MessageEvent) => void): void;
}

// comlink sends only an error's name, message and stack. With this it sends the code too, and what that is about.
const thrown = transferHandlers.get("throw")!;
transferHandlers.set("throw", {
  ...thrown,
  serialize(failure) {
    const [sent] = thrown.serialize(failure) as [{ isError: boolean; value: object }, unknown];
    if (sent.isError) {
      const { code, about } = (failure as { value: { code?: unknown; about?: unknown } }).value;
      Object.assign(sent.value, { code, about });
    }
    return [sent, []];
  },
});

/** A call with a bad argument is rejected with the reason. Any other bad message is dropped. */
export function exposeChecked<Table extends CallTable>(api: CallsOf<Table>, table: Table, channel: CallChannel): void {
  const call = shape({
    type: oneOf("APPLY"),
    id: text(),
    path: listOf(oneOf(...Object.keys(table)), 1),
    argumentList: listOf(shape({ type: oneOf("RAW"), value: satisfying("anything", () => true) })),
  });
  const callsOnly: Endpoint = {
    postMessage: (message) => channel.postMessage(message),
    addEventListener: (_, listener) =>
      channel.addEventListener("message", (event) => passed(call, event.data) && (listener as EventListener)(event)),
    removeEventListener() {},
  };
  const checked = forwardCalls(table, (name, values) => invoke(api, name, checkedArguments(table[name], values)));
  expose(checked, callsOnly);
}

/** A call with a bad answer rejects. */
export function wrapChecked<Table extends CallTable>(table: Table, channel: CallChannel): CallsOf<Table> {
  const callsOnly: Endpoint = {
    // When its proxy is collected comlink posts a release, which would close an older host's channel to every tab.
    postMessage: (message: { type: string }) => message.type === "APPLY" && channel.postMessage(message),
    addEventListener: (_, listener) => channel.addEventListener("message", listener as EventListener),
    removeEventListener() {},
  };
  const remote = wrap<Record<string, Method>>(callsOnly);
  return forwardCalls(table, async (name, values) =>
    table[name].gives(await remote[name](...values), `answer to ${name}`),
  );
}
