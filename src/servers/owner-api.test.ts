import { expose } from "comlink";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { exposeChecked } from "../base/checked-calls.ts";
import { DiscError } from "../fileserver/disc.ts";
import { memoryDisc } from "../fileserver/storage/volume.ts";
import { pattern } from "../fileserver/testing/client.ts";
import { fetchPrintouts } from "../printserver/printout.ts";
import { Tray, trayCalls } from "../printserver/tray.ts";
import { discOf, OWNER_CALLS, ownerAt } from "./owner-api.ts";

function connect(serve) {
  const [far, near] = [new BroadcastChannel("owner"), new BroadcastChannel("owner")];
  onTestFinished(() => [far, near].forEach((channel) => channel.close()));
  serve(far);
  return ownerAt(near);
}
const serving = (api, table = OWNER_CALLS) => connect((channel) => exposeChecked(api, table, channel));
const idle = { storageTrouble: async () => null, removePrintout: async () => {} };

describe("the owner's calls", () => {
  it("bring a refusal's class, code and object over the channel", async () => {
    const refusal = await discOf(serving(memoryDisc()))
      .read(["A", "B"])
      .catch((error) => error);
    expect(refusal).toBeInstanceOf(DiscError);
    expect(refusal).toMatchObject({ message: "$.A.B: Not found", code: "notFound", about: { path: ["A", "B"] } });
  });

  it("give a fault its true reason", async () => {
    const logons = () => Promise.reject(new TypeError("Oops"));
    await expect(serving({ ...idle, logons, calls: async () => ["logons"] }).logons()).rejects.toThrow("Oops");
  });

  it("blame an older page only for a call that it lacks", async () => {
    await expect(connect((channel) => expose(idle, channel)).logons()).rejects.toMatchObject({ code: "olderVersion" });
  });

  it("work with 0.2.0, which ignores a call that it lacks", async () => {
    const released = Object.fromEntries(Object.entries(OWNER_CALLS).filter(([name]) => name !== "calls"));
    const owner = serving({ ...idle, logons: async () => [] }, released as never);
    expect(await owner.logons()).toEqual([]);
    await expect(owner.calls()).rejects.toMatchObject({ code: "olderVersion" });
  });

  it("fetch only what has been printed since, unless the server is a released one", async () => {
    const tray = new Tray();
    const print = (id, length) => tray.put({ id, station: 101, timeMs: 0, bytes: pattern(length), finished: false });
    const calls = trayCalls(tray);
    const sent = vi.spyOn(calls, "printouts");
    const owner = serving(calls);
    print("old", 50_000);
    print("growing", 100);
    const earlier = await fetchPrintouts(owner, []);
    print("growing", 2500);
    expect(await fetchPrintouts(owner, earlier)).toEqual(tray.printouts);
    expect((await sent.mock.results[1].value).map(({ bytes }) => bytes.buffer.byteLength)).toEqual([0, 2400]);
    expect(await fetchPrintouts({ ...calls, printouts: async () => tray.printouts }, earlier)).toEqual(tray.printouts);
  });
});
