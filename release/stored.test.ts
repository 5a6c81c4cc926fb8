// The second promise: whatever a release stored or sent opens whole.

import "fake-indexeddb/auto";
import { once } from "node:events";
import { beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { openDisc, openTray } from "../src/browser/servers/stores.ts";
import { readInvitation } from "../src/browser/webrtc/stored-invitation.ts";
import type { Disc } from "../src/fileserver/disc.ts";
import { importInto, snapshot } from "../src/fileserver/import/testing/importing.ts";
import { memoryDisc } from "../src/fileserver/storage/volume.ts";
import { parseCapture } from "../src/monitor/capture/parse-capture.ts";
import { exportText } from "../src/monitor/capture/text-capture.ts";
import { BroadcastWire } from "../src/wire/broadcast-wire.ts";
import { decodeLinkMessage, encodeLinkMessage } from "../src/wire/link/codec.ts";
import { RELEASES, storeDatabases } from "./fixtures.ts";

const contents = RELEASES[0].json("contents.json");
const wire = RELEASES[0].json("wire.json");

async function expectReleasedContents(disc: Disc) {
  const objects = await snapshot(disc);
  for (const [path, { data, ...entry }] of Object.entries(contents.objects)) {
    expect(objects[path], path).toMatchObject({ ...entry, data: data && Buffer.from(data).toString("latin1") });
  }
  const users = await disc.users();
  for (const user of contents.users) expect(users.find(({ name }) => name === user.name)).toMatchObject(user);
}

beforeAll(() => storeDatabases(RELEASES[0].json("databases.json")));

it("opens a stored disc, with its users", async () => {
  const { volume, trouble } = await openDisc("default");
  expect(trouble).toBeNull();
  await expectReleasedContents(volume);
});

it("opens stored printouts", async () => {
  expect(contents.printouts).toHaveLength(1);
  expect((await openTray("default")).tray.printouts).toMatchObject(contents.printouts);
});

it("opens an export", async () => {
  const disc = memoryDisc();
  await importInto(disc, { "econet.zip": RELEASES[0].bytes("export.zip") });
  await expectReleasedContents(disc);
});

it("opens a text capture", () => {
  const frames = (text: string) => text.split("\n").filter((line) => /^\d/.test(line));
  const text = RELEASES[0].bytes("capture.txt").toString();
  expect(frames(exportText(parseCapture(text).transactions()))).toEqual(frames(text));
});

it("opens a stored invitation", () => {
  const stored = RELEASES[0].json("local-storage.json");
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
