import { readFileSync } from "node:fs";
import { unzipSync, zipSync } from "fflate";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { fuzz, FUZZ_RUNS } from "../base/testing/fuzz.ts";
import { starterChangesInNode } from "../node/build-demos.ts";
import { restoreNetwork } from "../node/restore-network.ts";
import { SimulatedEconet } from "../node/simulated-econet.ts";
import { starterFiles } from "../node/starter-files.ts";
import { unpackFiles } from "../node/unpack-files.ts";
import { startServers } from "../servers/servers.ts";
import { MAX_NETWORK_BYTES, NetworkFileError, readNetwork } from "./file.ts";
import { isSavedNetwork } from "./recognise.ts";
import { filesOn } from "./testing/busy-network.ts";

vi.mock("../node/starter-files.ts", () => ({ starterFiles: vi.fn() }));

/**
 * Never made again. Two Model Bs with the starter disc: 101 is ANNA (password OAK), with BEFORE written to an open file
 * and sent to the printer, and 102 is counting for ever in N%.
 */
const EXAMPLE = new Uint8Array(readFileSync(new URL("testing/version-1.zip", import.meta.url)));
const INDEX = "econet-network/network.json";

beforeAll(async () => void vi.mocked(starterFiles).mockResolvedValue(await starterChangesInNode()));

function edited(change: (index, members) => unknown) {
  const members = unzipSync(EXAMPLE);
  const index = JSON.parse(Buffer.from(members[INDEX]).toString());
  change(index, members);
  return zipSync({ ...members, [INDEX]: Buffer.from(JSON.stringify(index)) });
}

describe("the example of version 1", () => {
  it("carries on with its programs, logon, open file, printout and starter files", async () => {
    expect((await readNetwork(EXAMPLE, starterFiles)).notices).toEqual([]);
    const { net, machines, servers } = await restoreNetwork(EXAMPLE);
    const [anna, counter] = machines;
    expect(machines.map(({ station }) => station)).toEqual([101, 102]);
    const count = () => Buffer.from(counter.peek(0x438, 4)).readUInt32LE();
    const before = count();
    await anna.run('PRINT#F%,"AFTER":CLOSE#F%:VDU2:PRINT"AFTER":VDU3');
    expect(count()).toBeGreaterThan(before);
    expect(await anna.run('F%=OPENIN"Diary":INPUT#F%,A$,B$:CLOSE#F%:PRINT A$;B$')).toBe("BEFOREAFTER");
    expect(servers.printouts.map(({ bytes }) => `${Buffer.from(bytes)}`)).toEqual([
      expect.stringMatching(/BEFORE.*AFTER/s),
    ]);
    expect(await anna.run("*I AM ANNA ASH")).toBe("Wrong password");

    const fresh = await net.clock.finish(startServers(net.addRoom(), { contents: await starterFiles() }));
    expect(await filesOn(servers.disc)).toMatchObject(await filesOn(fresh.disc));
  });

  it("is a disc export too, with the users' own files and nothing else", async () => {
    const { contents: changes, notices } = await unpackFiles([{ path: "network.zip", bytes: EXAMPLE }]);
    expect(notices).toEqual([]);
    expect(changes.filter(({ type }) => type === "file").map(({ path }) => path.join("."))).toEqual(["ANNA.Diary"]);
    expect(changes).toContainEqual(expect.objectContaining({ type: "user", name: "ANNA" }));
  });

  it("says which starter files a site lacks", async () => {
    const { notices } = await readNetwork(EXAMPLE, async () => []);
    expect(notices).toEqual([expect.stringMatching(/starter files of the saved network could not be found: \$\./)]);
  });
});

describe("a stranger's file", () => {
  const firstFile = (index) => index.servers.catalogue.objects.find(({ cycle }) => cycle === undefined);
  it.each([
    ["nothing", () => new Uint8Array(0), "notANetwork", /not a saved network/],
    ["another zip", () => zipSync({ a: new Uint8Array(9) }), "notANetwork", /not a saved network/],
    ["cut short", () => EXAMPLE.subarray(0, 9000), "damaged", /damaged or cut short/],
    ["a changed byte", () => EXAMPLE.with(5000, ~EXAMPLE[5000]), "damaged", /damaged/],
    ["too long", () => new Uint8Array(MAX_NETWORK_BYTES + 1), "tooBig", /128 MB/],
    [
      "newer",
      () => edited((index) => Object.assign(index, { version: 2, stations: 7 })),
      "newerVersion",
      /later release/,
    ],
    [
      "a newer machine",
      () => edited((_, members) => members["econet-network/101.machine"][7]++),
      "newerVersion",
      /later release/,
    ],
    [
      "a lost machine",
      () => edited((_, members) => delete members["econet-network/102.machine"]),
      "damaged",
      /102.machine is missing/,
    ],
    ["twins", () => edited(({ stations }) => (stations[1].station = 101)), "damaged", /one number/],
    ["an orphan", () => edited((index) => (firstFile(index).depth = 9)), "damaged", /out of place/],
    [
      "an escape in a name",
      () => edited((index) => (firstFile(index).name = "\x1b[2J")),
      "damaged",
      /^[ -~]+Acorn name/,
    ],
    [
      "a catalogue that claims too much",
      () => edited((index) => index.servers.catalogue.objects.forEach((it) => (it.length = 0xffffff))),
      "tooBig",
      /128 MB/,
    ],
    [
      "a floppy that is none",
      () =>
        edited(({ stations }, members) => {
          stations[0].floppies[0] = "a.hfe";
          members["econet-network/101.drive0"] = new Uint8Array(3);
        }),
      "damaged",
      /a\.hfe/,
    ],
  ])("is refused: %s", async (_, file, code, message) => {
    await expect(restoreNetwork(file())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it("is known for a saved network even when it is cut short", async () => {
    const files = [EXAMPLE, EXAMPLE.subarray(0, 200), zipSync({ "a.ssd": new Uint8Array(9) }), new Uint8Array(99)];
    expect(await Promise.all(files.map((file) => isSavedNetwork(new Blob([file]))))).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  it("is opened or refused, whatever is done to its index", async () => {
    const members = unzipSync(EXAMPLE);
    const open = (index) => readNetwork(zipSync({ ...members, [INDEX]: index }, { level: 0 }), starterFiles);
    const { refused } = await fuzz([members[INDEX]], open, NetworkFileError, FUZZ_RUNS / 20);
    expect(refused).toBeGreaterThan(0);
  });
});

describe("net.save", () => {
  it("makes at most 24 KB of two machines and the starter disc, and leaves them running", async () => {
    const { net, machines, servers } = await restoreNetwork(EXAMPLE);
    expect((await net.save(servers)).length).toBeLessThanOrEqual(24_000);
    expect(await machines[0].run("PRINT EXT#F%")).toBe("8");
  });

  it("leaves out machines that are off, and does not wait for a line that is jammed", async () => {
    const net = new SimulatedEconet();
    const [off, on] = [await net.addMachine(), await net.addMachine({ clock: 100 })];
    off.switchOff();
    net.addRoom().setConditions({ jammed: true });
    await on.type("A=42\n*I AM GUEST\n");
    await expect(net.save({} as never)).rejects.toThrow("servers must be what startServers gave");
    const beganMs = net.clock.elapsedMs;
    const { machines } = await restoreNetwork(await net.save());
    expect(net.clock.elapsedMs - beganMs).toBeLessThan(3000);
    expect(machines.map(({ econet }) => [econet.station, econet.clock])).toEqual([[102, 100]]);
    expect(await machines[0].run("CLS:PRINT A")).toBe("42");
  });
});
