import { readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "../aun/testing/free-port.ts";
import { Peer } from "../aun/testing/peer.ts";
import { UdpClient } from "../aun/testing/udp-client.ts";
import { wallClock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { Access, type Disc, isDirectory } from "../fileserver/disc.ts";
import { pattern } from "../fileserver/testing/client.ts";
import { connectOwner, secretIn, SocketBrowser } from "../hosted/testing/socket-browser.ts";
import { scratchFolder } from "../node/testing/scratch-folder.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import { backUp, restore } from "./backup.ts";
import { callerAddress } from "./caller-address.ts";
import { NodeUdp } from "./gateway-udp.ts";
import { hostedGatewayPart } from "./gateway.ts";
import { hostingPart } from "./hosting.ts";
import { serve } from "./serve.ts";

const host = "127.0.0.1";
const log = () => {};
const file = (name: string, bytes: Uint8Array) => ({ type: "file", path: name.split("."), bytes, replace: true });

async function start(settings: object, bus = new MemoryBus(wallClock), others = []) {
  const part = await hostingPart({ origins: [], host, bus, site: new Map(), log, ...settings });
  const server = await serve({ host, port: 0, files: new Map(), parts: [...others, part] });
  let closed: Promise<void>;
  const stop = () => (closed ??= server.close());
  onTestFinished(stop);
  const site = `http://${host}:${server.address.port}/`;
  const printed = part.describe(site).join("\n");
  const browser = (options = {}) => {
    const opened = new SocketBrowser(site, options);
    onTestFinished(() => opened.close());
    return opened;
  };
  return { site, printed, stop, browser, owner: () => connectOwner(site, secretIn(printed)) };
}

async function everything(disc: Disc, path: string[] = []) {
  const inside = async (entry) => {
    const own = [...path, entry.name];
    return [
      entry,
      isDirectory(entry) ? await everything(disc, own) : Buffer.from(await disc.read(own)).toString("hex"),
    ];
  };
  return [await Promise.all((await disc.list(path)).map(inside)), path.length === 0 && (await disc.users())];
}

describe("the hosted network's routes", () => {
  it("give the owner's calls for the secret alone, and announce what guests do", async () => {
    const { site, printed, owner, browser } = await start({ files: scratchFolder({ Gift: "gift" })() });
    expect(printed).toContain("The disc is not kept");
    for (const guess of ["", "0".repeat(32)]) await expect(connectOwner(site, guess)).rejects.toThrow("refused");
    expect((await browser({ route: "owner" }).linked(false)).cause).toBe("refused");
    expect((await browser({ route: "snapshot" }).linked(false)).reason).toBe("It does not answer");
    const { host: calls, socket } = await owner();
    const news = new Set();
    socket.addEventListener("message", ({ data }) => news.add(data.changed));
    const guest = await browser().addClient();
    await guest.command("I AM GUEST");
    await guest.save("COPY", await guest.load("$.Gift"));
    await vi.waitFor(() => expect([news.has("disc"), news.has("logons")]).toEqual([true, true]), 30_000);
    expect(await calls.logons()).toMatchObject([{ address: 101, user: "GUEST", remote: true }]);
    expect(Buffer.from(await calls.read(["GUEST", "COPY"])).toString()).toBe("gift");
  });

  it("trade the password for a pass, and slow guesses whatever they say they were forwarded for", async () => {
    const { site, browser } = await start({ data: scratchFolder()(), password: "open sesame" });
    const post = (body, headers = {}) => fetch(`${site}network/pass`, { method: "POST", body, headers });
    for (const secret of ["", "open sesame"]) expect((await browser({ secret }).linked(false)).cause).toBe("refused");
    const pass = await (await post("open sesame")).text();
    expect((await post("x".repeat(2000))).status).toBe(413);
    const guesses = Array.from({ length: 30 }, (_, guess) =>
      post(`${guess}`, { "x-forwarded-for": `127.0.1.${guess}` }),
    );
    const statuses = (await Promise.all(guesses)).map(({ status }) => status);
    expect(new Set(statuses)).toEqual(new Set([403, 429]));
    await (await browser({ secret: pass }).addClient()).command("I AM GUEST");
  });

  it.each([
    ["https://school.test", null],
    ["https://museum.test", null],
    ["https://stranger.test", "removed"],
    ["null", "removed"],
  ])("judge a page from %s", async (origin, cause) => {
    const settings = { url: new URL("https://school.test/econet/"), origins: ["https://museum.test"] };
    const { browser, printed } = await start({ files: scratchFolder()(), ...settings });
    expect(printed).toContain("https://school.test/econet/#owner=");
    expect((await browser({ headers: { origin } }).linked(cause === null))?.cause ?? null).toBe(cause);
  });

  it.each([
    ["127.0.0.1", "192.0.2.1, 192.0.2.9", true, "192.0.2.9"],
    ["127.0.0.1", "192.0.2.9", false, "127.0.0.1"],
    ["::ffff:192.0.2.1", "192.0.2.9", true, "192.0.2.1"],
    ["::1", "2001:DB8::7:1", true, "2001:db8:0:0::/64"],
    ["127.0.0.1", "nonsense", true, "127.0.0.1"],
  ])("count a caller at %s, forwarded for %s, proxied %s, as %s", (remoteAddress, forwarded, proxied, address) => {
    const request = { socket: { remoteAddress }, headers: { "x-forwarded-for": forwarded } };
    expect(callerAddress(request as never, proxied)).toBe(address);
  });
});

it("keeps what --protect says, and warns of an open network that has passwords", async () => {
  const data = scratchFolder()();
  const printedWith = async (protect?: boolean, meanwhile?) => {
    const { printed, owner, stop } = await start({ data, protect });
    if (meanwhile) await meanwhile((await owner()).host);
    await stop();
    return /is protected|is open|is trusted/.exec(printed)?.[0];
  };
  const addAnna = (calls) => calls.apply([{ type: "user", name: "ANNA", password: "KEY" }], 1);
  expect(await printedWith(undefined, addAnna)).toBeUndefined();
  expect(await printedWith(undefined, (calls) => calls.setGuarding("trusting"))).toBe("is open");
  const later = [await printedWith(), await printedWith(true), await printedWith(), await printedWith(false)];
  expect(later).toEqual(["is trusted", "is protected", "is protected", "is open"]);
});

it("serves an AUN client with no browser open", async () => {
  const [server, client] = [await freePort(), await freePort()];
  const path = scratchFolder({ "Econet.cfg": `AUNMODE 1\n0 254 ${host} ${server}\n0 7 ${host} ${client}` });
  const [bus, printed] = [new MemoryBus(wallClock), []];
  const peer = await new Peer(wallClock).listen(new NodeUdp(host, log), client);
  onTestFinished(() => peer.close());
  const settings = { configPath: path("Econet.cfg"), origins: [], trace: false };
  const gateway = await hostedGatewayPart(settings, host, (line) => printed.push(line), bus);
  const { site, owner } = await start({ data: path("data") }, bus, [gateway]);
  await (await owner()).disc.apply([{ ...file("DATA", pattern(3000)), access: Access.publicRead }]);
  const udp = new UdpClient(peer, server, wallClock);
  expect(await udp.logOn("SYST")).toMatch(/privilege/);
  expect(await udp.logOn("GUEST")).toBe("");
  expect((await udp.load("$.DATA")).flat()).toEqual([...pattern(3000)]);
  expect(printed).toContain(`Station 254 (${host}:${server}): on the hosted network`);
  expect(await (await fetch(`${site}site.json`)).json()).toEqual({ version: 1, network: "network/" });
});

describe("backup and restore", () => {
  const ANNA = { type: "user", name: "ANNA", password: "SECRET", bootOption: 3, freeBytes: 5000 };
  const command = (data, file, mode?) => ({ name: "restore", data, file, mode }) as never;

  it("give the same bytes and users, with the server running or stopped", async () => {
    const path = scratchFolder();
    const first = await start({ data: path("first") });
    const { disc } = await first.owner();
    await disc.apply([
      ANNA,
      { ...file("ANNA.Deep.Big", pattern(200_000)), load: 0xffff1900 },
      file("Empty", pattern(0)),
    ]);
    const original = await everything(disc);
    await backUp(command(path("first"), path("running.zip")), log);
    await first.stop();
    await backUp(command(path("first"), path("stopped.zip")), log);
    expect(readFileSync(path("stopped.zip")).equals(readFileSync(path("running.zip")))).toBe(true);

    await restore(command(path("second"), path("running.zip")), log);
    const second = await start({ data: path("second") });
    const { disc: copy } = await second.owner();
    expect(await everything(copy)).toEqual(original);
    await copy.apply([file("Later", pattern(5)), { type: "removeUser", name: "ANNA" }]);
    await expect(restore(command(path("second"), path("running.zip")), log)).rejects.toThrow("already has a disc");
    await restore(command(path("second"), path("running.zip"), "merge"), log);
    expect([await copy.find(["Later"]), await copy.users()]).toMatchObject([{ length: 5 }, { length: 3 }]);
    const guest = await second.browser().addClient();
    await guest.command("I AM GUEST");
    await restore(command(path("second"), path("running.zip"), "whole"), log);
    await expect(guest.names()).rejects.toThrow("Who are you?");
    expect(await everything(copy)).toEqual(original);
  });

  it("catch the disc at one moment, while it keeps changing", async () => {
    const path = scratchFolder();
    const { disc } = await (await start({ data: path("live") })).owner();
    const names = Array.from({ length: 20 }, (_, index) => `F${index}`);
    const stamp = (round: number) => disc.apply(names.map((name) => file(name, Uint8Array.of(round, round >> 8))));
    await stamp(0);
    let [rounds, done] = [0, false];
    const backup = backUp(command(path("live"), path("live.zip")), log).finally(() => (done = true));
    while (!done) await stamp(++rounds);
    await backup;
    await restore(command(path("copy"), path("live.zip")), log);
    const { disc: copy } = await (await start({ data: path("copy") })).owner();
    expect(new Set((await Promise.all(names.map((name) => copy.read([name])))).map(String)).size).toBe(1);
    expect(rounds).toBeGreaterThan(5);
  });

  it("leave nothing when a backup is interrupted", async () => {
    const path = scratchFolder();
    await (await (await start({ data: path("data") })).owner()).disc.apply([file("Big", pattern(3_000_000))]);
    const lifetime = new Lifetime();
    const watcher = watch(path(), () => lifetime.end("it was interrupted"));
    onTestFinished(() => watcher.close());
    await expect(backUp(command(path("data"), path("a.zip")), log, lifetime)).rejects.toThrow("it was interrupted");
    expect(readdirSync(path())).toEqual(["data"]);
  });

  it("name what is wrong, and leave an earlier backup alone", async () => {
    const path = scratchFolder({ "old.zip": "old" });
    await expect(backUp(command(path("none"), path("old.zip")), log)).rejects.toThrow("holds no disc");
    await expect(restore(command(path("data"), path("none.zip")), log)).rejects.toThrow("no such file");
    await expect(restore(command(path("data"), path("old.zip")), log)).rejects.toThrow(/Cannot restore.*zip/);
    await expect(backUp(command(path("data"), path("none/a.zip")), log)).rejects.toThrow("Cannot back up");
    await expect(backUp(command(path("data"), path("data/disc.sqlite")), log)).rejects.toThrow("needs that name");
    writeFileSync(path("data/disc.sqlite"), "rubbish");
    await expect(backUp(command(path("data"), path("old.zip")), log)).rejects.toThrow("is damaged");
    expect(readFileSync(path("old.zip"), "utf8")).toBe("old");
  });
});
