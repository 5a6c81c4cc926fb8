// The second promise: whatever a release stored or sent opens whole.

import "fake-indexeddb/auto";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { IDBFactory } from "fake-indexeddb";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { openDisc, openTray } from "../src/browser/servers/stores.ts";
import { readInvitation } from "../src/browser/webrtc/stored-invitation.ts";
import type { Disc } from "../src/fileserver/disc.ts";
import { addStarterFiles } from "../src/fileserver/first-run.ts";
import { importOnce } from "../src/fileserver/import/repeat-import.ts";
import { importInto, snapshot } from "../src/fileserver/import/testing/importing.ts";
import { memoryDisc, Volume } from "../src/fileserver/storage/volume.ts";
import { parseCapture } from "../src/monitor/capture/parse-capture.ts";
import { exportText } from "../src/monitor/capture/text-capture.ts";
import { BroadcastWire } from "../src/wire/broadcast-wire.ts";
import { decodeLinkMessage, encodeLinkMessage } from "../src/wire/link/codec.ts";
import manifest from "../package.json" with { type: "json" };
import { wallClock } from "../src/base/clock.ts";
import { Lifetime } from "../src/base/lifetime.ts";
import { MODELS } from "../src/board/address-decode.ts";
import { restore } from "../src/cli/backup.ts";
import { Immediate } from "../src/econet/frame.ts";
import { Station } from "../src/econet/station.ts";
import type { Store } from "../src/fileserver/storage/store.ts";
import { Client, numberIn } from "../src/fileserver/testing/client.ts";
import { addHost } from "../src/fileserver/testing/scripted-network.ts";
import { debuggedNetwork } from "../src/jsbeeb/testing/debugged-network.ts";
import { openDataFolder } from "../src/node/data-folder/data-folder.ts";
import { scratchFolder } from "../src/node/testing/scratch-folder.ts";
import { storedTray } from "../src/printserver/stored-tray.ts";
import { Star } from "../src/wire/link/testing/star.ts";
import { Room } from "../src/wire/room.ts";
import { SimulatedNetwork } from "../src/wire/simulated-network.ts";
import { RELEASES, releasesWith, storeDatabases } from "./fixtures.ts";

const newTerm = () => ({ lifetime: new Lifetime(), resign() {} });

const READ_USER_SPACE = 30;

async function expectContents(disc: Disc, contents) {
  const objects = await snapshot(disc);
  for (const [path, { data, ...entry }] of Object.entries(contents.objects)) {
    expect(objects[path], path).toMatchObject({ ...entry, data: data && Buffer.from(data).toString("latin1") });
  }
  const users = await disc.users();
  for (const user of contents.users) expect(users.find(({ name }) => name === user.name)).toMatchObject(user);
}

/** What guests had done to a stored disc still counts when it is served again. */
async function expectMarks(store: Store, marks) {
  const net = new SimulatedNetwork();
  const { clock } = net;
  const host = addHost(net, store);
  await clock.until(() => host.disc);
  const touchedRoom = new Room(net.bus.connect(), { clock, node: marks.touchedNode });
  const touched = new Client(new Station(await clock.finish(touchedRoom.claimStation({ station: 1 }))));
  const guest = new Client(await (await new Star(net).addGuest()).addStation());
  const run = (client: Client, line: string) => clock.finish(client.command(line));
  const spaceLeft = async () => numberIn((await clock.finish(guest.ask(READ_USER_SPACE, "\r"))).first, 2, 4);

  await expect(run(guest, `I AM ${marks.exposed}`)).rejects.toThrow("Insufficient privilege");
  await run(guest, `I AM ${marks.unexposed}`);
  await expect(run(touched, `I AM ${marks.unexposed}`)).rejects.toThrow("Insufficient privilege");
  await run(guest, "I AM GUEST");
  // What GUEST was charged is still on record, but each browser now has an allowance of its own.
  const charged = () => store.get("guest-bytes/GUEST");
  expect(await charged()).toBe(marks.guestsAllowance - marks.guestsSpaceLeft);
  await run(guest, `DELETE ${marks.guestsFile}`);
  expect(await charged()).toBeUndefined();
  expect(await spaceLeft()).toBe(marks.guestsAllowance);
}

async function withStoreIn(data: string, work: (store: Store) => Promise<void>) {
  const folder = await openDataFolder(data);
  await work(folder.store).finally(folder.close);
}

it("has each release's folder as it was written, and a later number than any", () => {
  const digests = RELEASES.map((release) => {
    const names = readdirSync(release.path("")).sort();
    const hash = names.reduce((hash, name) => hash.update(name).update(release.bytes(name)), createHash("sha256"));
    return [release.version, hash.digest("hex").slice(0, 16)];
  });
  expect(Object.fromEntries(digests)).toEqual({ "0.1.0": "133f1da3be629250", "0.2.0": "6a35e0d04e47c89e" });
  expect(manifest.version.localeCompare(RELEASES.at(-1).version, "en", { numeric: true })).toBe(1);
});

beforeEach(() => void vi.stubGlobal("indexedDB", new IDBFactory()));

describe.each(RELEASES)("of $version", (release) => {
  const [contents, wire] = [release.json("contents.json"), release.json("wire.json")];
  beforeEach(() => storeDatabases(release.json("databases.json")));

  it("opens a stored disc, with its users", async () => {
    const { volume, trouble } = await openDisc("default", newTerm(), () => {});
    expect(trouble).toBeNull();
    await expectContents(volume, contents);
  });

  it("gives a stored disc the later commands once, and replaces nothing", async () => {
    const { volume } = await openDisc("default", newTerm(), () => {});
    const file = (path: string, byte: number) => ({ type: "file", path: path.split("."), bytes: Uint8Array.of(byte) });
    const paths = ["Library.STATIONS", "Library.FSLIST", "Library1.STATIONS", "Demos.New"];
    const start = () => addStarterFiles(volume, async () => paths.map((path) => file(path, 1)));
    const held = () =>
      Promise.all(
        paths.map((path) =>
          volume.read(path.split(".")).then(
            ([byte]) => byte,
            () => null,
          ),
        ),
      );
    await volume.apply([file("Library.stations", 2), { type: "directory", path: ["Library1"] }]);
    await start();
    expect(await held()).toEqual([2, 1, 1, null]);
    await expectContents(volume, contents);
    await volume.apply([{ type: "remove", path: ["Library1", "STATIONS"] }]);
    await start();
    expect(await held()).toEqual([2, 1, null, null]);
    // A site's own commands take the place of ours, but not of the user's.
    await importOnce(
      volume,
      {
        items: [{ type: "directory", path: ["Library"] }, file(paths[0], 3), file(paths[1], 3)],
        users: [],
        notices: [],
      },
      "site",
    );
    expect(await held()).toEqual([2, 3, null, null]);
  });

  it("opens stored printouts", async () => {
    expect(contents.printouts).not.toEqual([]);
    expect((await openTray("default", newTerm())).printouts).toMatchObject(contents.printouts);
  });

  it("opens an export", async () => {
    const disc = memoryDisc();
    await importInto(disc, { "econet.zip": release.bytes("export.zip") });
    await expectContents(disc, contents);
  });

  it("opens a text capture", () => {
    const frames = (text: string) => text.split("\n").filter((line) => /^\d/.test(line));
    const text = release.bytes("capture.txt").toString();
    expect(frames(exportText(parseCapture(text).transactions()))).toEqual(frames(text));
  });

  it("opens a stored invitation", () => {
    const stored = release.json("local-storage.json");
    vi.stubGlobal("localStorage", { getItem: (key) => stored[key] ?? null });
    const { id, secret, removed, broker, ice } = JSON.parse(stored["jsbeeb-econet/invitation/lab"]);
    expect(readInvitation("lab")).toMatchObject({ id, secret, removed, broker, ice });
  });

  it("hears a released tab, and says the same things in the same way", async () => {
    const [releasedTab, tab] = [new BroadcastChannel(wire.channel), new BroadcastWire("default")];
    onTestFinished(() => [releasedTab, tab].forEach((end) => end.close()));
    const heard = [];
    tab.listen((message) => heard.push(message));
    for (const posted of wire.posted) {
      releasedTab.postMessage(posted);
      tab.send(posted[1]);
      expect((await once(releasedTab, "message"))[0].data).toEqual(posted);
    }
    await vi.waitFor(() => expect(heard).toMatchObject(wire.posted.map(([, message]) => message)), 30_000);
  });

  it("hears a released computer, and says the same things in the same way", () => {
    for (const { message, encoded } of wire.linked) {
      expect(decodeLinkMessage(encoded)).toMatchObject(message);
      expect(encodeLinkMessage(message)).toEqual(encoded);
    }
  });
});

it.each(releasesWith("marks.json"))(
  "keeps the marks that guests left on a browser's disc of $version",
  async (release) => {
    await storeDatabases(release.json("databases.json"));
    await expectMarks((await openDisc("default", newTerm(), () => {})).volume.store, release.json("marks.json"));
  },
);

describe.each(releasesWith("data-folder.zip"))("of the command of $version", (release) => {
  const contents = release.json("hosted-contents.json");

  it.each(["data-folder.zip", "data-folder-killed.zip"])("opens %s", async (name) => {
    const data = scratchFolder()("data");
    release.unzip(name, data);
    await withStoreIn(data, async (store) => {
      await expectContents(new Volume(store), contents);
      expect((await storedTray(store, wallClock)).printouts).toMatchObject(contents.printouts);
      await expectMarks(store, release.json("marks.json"));
    });
  });

  it("restores a backup", async () => {
    const data = scratchFolder()("data");
    await restore({ name: "restore", data, file: release.path("backup.zip") }, () => {});
    await withStoreIn(data, (store) => expectContents(new Volume(store), contents));
  });
});

describe.each(releasesWith("snapshot-boards.json"))("a jsbeeb snapshot of $version", (release) => {
  it.each(MODELS)("sets up the board of a %s again", async (model) => {
    const { clock, cpu, script } = await debuggedNetwork(model);
    const state = cpu.snapshotState();
    const ask = async () => {
      await clock.advance(100);
      return (
        await clock.finish(script.immediate(101, Immediate.machineType, undefined, undefined, { retryForMs: 200 }))
      ).outcome;
    };
    // Holds the chip in reset, so that only the snapshot can bring it back.
    cpu.writemem(0xfea0, 0xc0);
    expect(await ask()).not.toBe("ok");
    cpu.restoreState({ ...state, econetBoard: release.json("snapshot-boards.json")[model] });
    expect(await ask()).toBe("ok");
  });
});
