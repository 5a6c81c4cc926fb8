import "fake-indexeddb/auto";
import { openDB } from "idb";
import { expect, it } from "vitest";
import { Lifetime } from "../../base/lifetime.ts";
import { addFirstContents, addFirstUsers } from "../../fileserver/first-run.ts";
import { importOnce } from "../../fileserver/import/repeat-import.ts";
import { unpack } from "../../fileserver/import/unpack.ts";
import { takeIndexedDbStore } from "../../fileserver/storage/indexed-db-store.ts";
import { Volume } from "../../fileserver/storage/volume.ts";
import { databaseName, holdsOwnWork, roomsWithStores } from "./stored-work.ts";
import { openDisc } from "./stores.ts";

const open = (room) => openDisc(room, { lifetime: new Lifetime(), resign() {} }, () => {});
const file = (name) => ({ type: "file", path: [name], bytes: Uint8Array.of(1) }) as const;

it("finds nothing in a room that was never used, and makes no database by looking", async () => {
  expect(await holdsOwnWork("unused")).toBe(false);
  expect(await roomsWithStores()).not.toContain("unused");
});

it.each([
  ["a file", file("Mine")],
  ["a user", { type: "user", name: "ANNA" }],
  ["a password", { type: "editUser", name: "SYST", password: "SECRET" }],
] as const)("does not count what the site and links bring, but counts %s", async (room, change) => {
  const { volume } = await open(room);
  await addFirstContents(volume, async () => [file("Starter")]);
  const brought = await unpack([{ path: "Brought", bytes: Uint8Array.of(2) }], {} as never);
  await importOnce(volume, brought, "https://example.org/");
  expect(await volume.find(["Brought"])).not.toBeNull();
  expect(await holdsOwnWork(room)).toBe(false);
  await volume.apply([change]);
  await importOnce(volume, { ...brought, items: [file("More")] }, "https://example.org/");
  expect(await holdsOwnWork(room)).toBe(true);
});

it("counts a disc of the first release, which has no mark, once it holds any file", async () => {
  const volume = new Volume(await takeIndexedDbStore(databaseName("disc", "released")));
  await addFirstUsers(volume);
  expect(await holdsOwnWork("released")).toBe(false);
  await volume.apply([file("Mine")]);
  expect(await holdsOwnWork("released")).toBe(true);
});

it("cannot tell for a disc of a newer version, and says that this is why it is not used", async () => {
  (await openDB(databaseName("disc", "newer"), 99)).close();
  await expect(holdsOwnWork("newer")).rejects.toThrow();
  expect((await open("newer")).trouble).toContain("newer version");
});
