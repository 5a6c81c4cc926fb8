import "fake-indexeddb/auto";
import fc from "fast-check";
import { deleteDB } from "idb";
import { describe, expect, it, vi } from "vitest";
import { type Change, MAX_DIRECTORY_ENTRIES } from "../disc.ts";
import { pattern } from "../testing/client.ts";
import { takeIndexedDbStore } from "./indexed-db-store.ts";
import { MemoryStore } from "./store.ts";
import { ROOT_ID } from "./tree.ts";
import { memoryDisc, Volume } from "./volume.ts";

const file = (path: string, size = 1): Change => ({ type: "file", path: path.split("."), bytes: pattern(size) });

describe("a disc", () => {
  it("keeps a file's bytes through any writes and changes of length", async () => {
    const place = fc.oneof(fc.nat(50_000), fc.constantFrom(0, 0x3fff, 0x4000, 0x4001, 0x8000));
    const edits = fc.array(fc.record({ at: place, count: fc.option(place) }), { maxLength: 8 });
    const holds = fc.asyncProperty(edits, (list) =>
      memoryDisc().exclusively(async (tree) => {
        let entry = await tree.create(ROOT_ID, { name: "F", load: 0, exec: 0, access: 0, date: 0, length: 0 });
        const model = Buffer.alloc(100_000);
        for (const { at, count } of list) {
          entry = await tree.update(ROOT_ID, entry, {
            length: count === null ? at : Math.max(entry.length, at + count),
          });
          if (count === null) model.fill(0, at);
          else model.set(pattern(count, at), at);
          if (count !== null) await tree.write(entry.id, at, pattern(count, at));
        }
        return model.equals(await tree.read(entry.id, 0, model.length));
      }),
    );
    await fc.assert(holds, { seed: 1, numRuns: 60 });
  });

  it("makes none of a batch that it refuses, and names the cause", async () => {
    const disc = memoryDisc();
    await disc.apply([file("A.B")]);
    await expect(disc.apply([file("New"), file("a.b")])).rejects.toThrow("$.a.b: Already exists");
    await expect(disc.apply([{ type: "rename", path: ["A"], to: ["A", "C"] }])).rejects.toThrow("Bad Rename");
    const crowd = Array.from({ length: MAX_DIRECTORY_ENTRIES }, (_, at) => file(`F${at}`));
    await expect(disc.apply(crowd)).rejects.toThrow("Dir. full");
    expect((await disc.list([])).map(({ name }) => name)).toEqual(["A"]);
  });

  it("marks a stranger's file as a guest's, and not the next in its batch", async () => {
    const disc = memoryDisc();
    await disc.apply([{ ...file("Gift"), fromStranger: true } as Change, file("Mine")]);
    const { entries } = await disc.exclusively((tree) => tree.directory(ROOT_ID));
    expect(entries.map(({ guest }) => guest !== undefined)).toEqual([true, false]);
  });

  it("leaves no record of what is removed", async () => {
    const disc = memoryDisc();
    await disc.apply([file("A.B.C", 70_000), file("A.D", 5)]);
    await disc.apply([{ type: "remove", path: ["A"] }]);
    expect(await disc.store.getAll("page/")).toEqual([]);
    expect(await disc.store.getAll("directory/")).toHaveLength(1);
    expect(await disc.store.get("header")).toMatchObject({ usedBytes: 0 });
  });

  it("reads only the records on the way to a file", async () => {
    const store = new MemoryStore();
    await new Volume(store).apply(Array.from({ length: 500 }, (_, at) => file(`D${at % 20}.F${at}`, 100)));
    const get = vi.spyOn(store, "get");
    await new Volume(store).read(["D3", "F3"]);
    expect(get).toHaveBeenCalledTimes(4);
  });
});

describe("a disc in IndexedDB", () => {
  it("is there for the next server, and the one before can no longer write", async () => {
    const deposed = new Volume(await takeIndexedDbStore("fence"));
    await deposed.apply([file("Old", 40_000)]);
    const successor = new Volume(await takeIndexedDbStore("fence"));
    await successor.apply([file("New")]);
    const heard = vi.fn();
    deposed.deposed.add(heard);
    await expect(deposed.apply([{ type: "remove", path: ["Old"] }])).rejects.toThrow("Disc changed");
    await vi.waitFor(() => expect(heard).toHaveBeenCalled());
    const last = new Volume(await takeIndexedDbStore("fence"));
    expect((await last.list([])).map(({ name }) => name)).toEqual(["New", "Old"]);
    expect(await last.read(["Old"])).toEqual(pattern(40_000));
  });

  it("carries on over a connection that the browser loses", async () => {
    const store = await takeIndexedDbStore("lost");
    vi.spyOn(IDBDatabase.prototype, "transaction").mockImplementationOnce(() => {
      throw new DOMException("Connection to Indexed Database server lost", "UnknownError");
    });
    await store.commit(new Map([["key", 1]]));
    store["database"].close();
    expect(await Promise.all([store.get("key"), store.getAll("k")])).toEqual([1, [1]]);
  });

  it("does not carry on where the site's data was cleared and another server has begun afresh", async () => {
    const wiped = vi.fn();
    const first = await takeIndexedDbStore("cleared", wiped);
    await deleteDB("cleared");
    await vi.waitFor(() => expect(wiped).toHaveBeenCalledOnce());
    const second = await takeIndexedDbStore("cleared");
    await expect(first.commit(new Map([["key", 1]]))).rejects.toThrow("Disc changed");
    expect(await second.get("key")).toBeUndefined();
  });

  it("goes to exactly one of several servers that take it at once", async () => {
    const stores = await Promise.all([1, 2, 3].map(() => takeIndexedDbStore("race")));
    const results = await Promise.allSettled(stores.map((store) => store.commit(new Map([["key", 1]]))));
    expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(1);
  });
});
