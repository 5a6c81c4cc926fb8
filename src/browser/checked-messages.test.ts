import { afterEach, describe, expect, it, vi } from "vitest";
import { exposeChecked, wrapChecked } from "../base/checked-calls.ts";
import { GATEWAY_PROTOCOL } from "./gateway/status.ts";
import { OWNER_CALLS } from "../servers/owner-api.ts";
import { StatusChannel } from "./status-channel.ts";
import { NETWORK_PROTOCOL } from "./hosted/membership.ts";
import { PEERS_PROTOCOL } from "./webrtc/tab-messages.ts";

const RUBBISH = [7, "report", [], {}, { type: "report" }, { type: "report", report: { peers: 1 } }, { host: 1n }];
const opened = [];
const open = (thing) => (opened.push(thing), thing);
afterEach(() => opened.splice(0).forEach((thing) => thing.close()));

const away = { state: "away", problem: "Down.", peers: [] };
const report = { state: "failing", problem: "Down.", peers: [] };
const gateway = { host: "h:1", key: "k" };

describe.each([
  ["gateway", GATEWAY_PROTOCOL, "ask", null, { ...gateway, problem: "Down" }, { ...gateway, ...away }],
  [
    "gateway",
    GATEWAY_PROTOCOL,
    "ask",
    null,
    { ...gateway, rows: [] },
    { ...gateway, rows: [], state: "open", problem: "", peers: [] },
  ],
  ["peers", PEERS_PROTOCOL, { type: "ask" }, { type: "resign" }, { type: "report", report }, away],
  ["network", NETWORK_PROTOCOL, "ask", "resign", { state: "away", problem: "Down. This page keeps trying." }, away],
  ["network", NETWORK_PROTOCOL, "ask", "resign", { state: "away", problem: "Down." }, { ...away, state: "refused" }],
])("the %s status channel, with a released tab", (role, protocol, ask, resign, message, status) => {
  const releasedTab = () => open(new BroadcastChannel(`jsbeeb-econet-${role}/1/lab`));

  it("hears its status and its resignation, and drops anything else", async () => {
    const heard = [];
    open(new StatusChannel(protocol as never, "lab", (news) => heard.push(news)));
    const tab = releasedTab();
    for (const each of [...RUBBISH, { ...message, extra: 1 }, resign]) tab.postMessage(each);
    await vi.waitFor(() => expect(heard).toEqual([status, null]));
  });

  it("asks it, answers it and resigns in its words", async () => {
    const [tab, heard] = [releasedTab(), []];
    tab.onmessage = ({ data }) => heard.push(data);
    const channel = open(new StatusChannel(protocol as never, "lab", () => {}));
    channel.post(status);
    tab.postMessage(ask);
    await vi.waitFor(() => expect(heard).toHaveLength(3));
    channel.resign();
    await vi.waitFor(() => expect(heard).toEqual([ask, message, message, resign]));
  });
});

describe("calls to the servers' Worker", () => {
  function connect(api) {
    exposeChecked(api, OWNER_CALLS, open(new BroadcastChannel("calls")));
    const channel = open(new BroadcastChannel("calls"));
    return { channel, host: wrapChecked(OWNER_CALLS, channel) };
  }

  it("names a bad argument, and does not make the call", async () => {
    const apply = vi.fn();
    const { host } = connect({ apply });
    await expect(host.apply([{ type: "file", path: ["A"], bytes: "text" }], 1)).rejects.toThrow("bytes must be bytes");
    expect(apply).not.toHaveBeenCalled();
  });

  it("names a bad answer", async () => {
    await expect(connect({ read: async () => 5 }).host.read([])).rejects.toThrow("answer to read must be bytes");
  });

  it("cannot be changed or closed by a message", async () => {
    const { channel, host } = connect({ note: async (key) => `about ${key}` });
    const set = { id: "1", type: "SET", path: ["note"], value: { type: "RAW", value: 0 } };
    for (const message of [...RUBBISH, set, { id: "2", type: "RELEASE" }]) channel.postMessage(message);
    expect([await host.note("a"), await host.note("b")]).toEqual(["about a", "about b"]);
  });
});
