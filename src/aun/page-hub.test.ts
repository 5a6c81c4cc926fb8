import { describe, expect, it } from "vitest";
import { encodeScout } from "../econet/frame.ts";
import { Link } from "../wire/link/link.ts";
import { channelPair } from "../wire/link/testing/channel-pair.ts";
import { Star } from "../wire/link/testing/star.ts";
import { memoryDial } from "../wire/link/testing/dial.ts";
import { Uplink } from "../wire/link/uplink.ts";
import { MemoryBus } from "../wire/memory-wire.ts";
import { Room } from "../wire/room.ts";
import { noticesFor } from "./notices.ts";
import { MAX_PAGES, PageHub } from "./page-hub.ts";
import { GATEWAY, GATEWAY_END, receiveRows } from "./page-link.ts";
import { ACK, DATA } from "./testing/peer.ts";
import { Rig } from "./testing/rig.ts";

/** A gateway with a program at 254, and browsers that link to it. */
async function linked() {
  const rig = new Rig();
  const { clock } = rig;
  await rig.list(101, 102);
  const server = await rig.peer(254);
  const site = {
    rig,
    server,
    hub: null,
    async start() {
      const gateway = await rig.start();
      const hub = (site.hub = new PageHub(gateway.registry, rig.net.bus.connect(), clock));
      return async () => {
        site.hub = null;
        hub.close();
        await clock.finish(gateway.close());
      };
    },
    /** Opens a link and waits for its first report. */
    async browser(name, room = "default", bus = new MemoryBus(clock)) {
      const browser = { bus, state: null, channel: null, tab: () => new Room(bus.connect(), { clock }) };
      const dial = memoryDial(clock, (far, near) => {
        if (!site.hub) throw new Error("No answer.");
        browser.channel = near;
        site.hub.accept(far, room, name);
      });
      const uplink = new Uplink({ wire: bus.connect(), clock, dial, trust: GATEWAY, farEnd: GATEWAY_END });
      uplink.joined.add((link) => receiveRows(link, (rows) => (browser.state = { rows })));
      uplink.changed.add(({ problem }) => problem && (browser.state = { problem }));
      await clock.until(() => browser.state);
      return Object.assign(browser, { uplink });
    },
  };
  return Object.assign(site, { stop: await site.start() });
}

describe("a page's link to the gateway", () => {
  it("carries packets both ways, and UDP senders are remote", async () => {
    const { rig, server, browser } = await linked();
    const client = await rig.station(101, (await browser("a")).tab());
    expect(await rig.send(client, 254, [1])).toBe("ok");
    await rig.clock.finish(server.ask(rig.ports[101], DATA, 0x90, 0, [2]));
    expect([server.packets().length, client.got.length]).toEqual([1, 1]);
    expect(client.socket.holderOf(254)).toMatchObject({ remote: true, kind: "AUN", maxPayloadBytes: 1280 });
  });

  it("makes the built-in server step aside, and says so", async () => {
    const { rig, browser } = await linked();
    const bus = new MemoryBus(rig.clock);
    const builtIn = await rig.station(254, new Room(bus.connect(), { clock: rig.clock }));
    const page = await browser("a", "default", bus);
    await rig.clock.advance(100);
    expect(builtIn.socket.held).toBe(false);
    expect(noticesFor(page.state.rows)).toEqual([
      `Station 254 is another program, at 127.0.0.1:${rig.ports[254]}, so the built-in file server has stepped aside.`,
    ]);
  });

  it("comes back when the gateway restarts", async () => {
    const { rig, browser, start, stop } = await linked();
    const page = await browser("a");
    const client = await rig.station(101, page.tab());
    await stop();
    await rig.clock.advance(20_000);
    expect(page.state).toEqual({ problem: "No answer." });
    expect(await rig.send(client, 254, [1])).toBe("not-listening");
    await start();
    expect(await rig.send(client, 254, [2], 3000)).toBe("ok");
  });

  it("keeps a room's numbers when another tab takes over from one that has frozen", async () => {
    const { rig, browser } = await linked();
    const frozen = await browser("a");
    const client = await rig.station(101, frozen.tab());
    frozen.channel.cut = frozen.channel.other.cut = true;
    frozen.uplink.close();
    await browser("a", "default", frozen.bus);
    await rig.clock.advance(1000);
    expect(await rig.send(client, 254, [1])).toBe("ok");
  });

  it("joins two browsers with the same room, with no datagram between them", async () => {
    const { rig, browser } = await linked();
    const pages = [await browser("a"), await browser("b")];
    const first = await rig.station(101, pages[0].tab());
    await rig.station(102, pages[1].tab());
    await rig.clock.advance(100);
    expect(await rig.send(first, 102, [1])).toBe("ok");
    expect(rig.udp.sent).toEqual([]);
    expect(pages[0].state.rows.map(({ state }) => state)).toEqual(["room", "elsewhere", "held"]);
  });

  it("takes a page's invited guests to the far side too", async () => {
    const { rig, server, browser } = await linked();
    const { clock } = rig;
    const host = new Star({ clock, bus: (await browser("a")).bus });
    const guest = await (await host.addGuest()).addStation({ station: 102 });
    expect(await rig.send(guest, 254, [1])).toBe("ok");
    expect(server.packets()).toMatchObject([{ from: rig.ports[102] }]);
    guest.listen(0x90, () => {});
    expect((await clock.finish(server.ask(rig.ports[102], DATA, 0x90, 0, [2]))).type).toBe(ACK);
  });

  it("keeps another room waiting until the first has left", async () => {
    const { rig, browser } = await linked();
    const [first, second] = [await browser("a", "maths"), await browser("b", "art")];
    expect(second.state).toEqual({ problem: 'It is in use by the room "maths".' });
    first.uplink.close();
    await rig.clock.until(() => second.state.rows, 3000);
  });

  it("turns away one browser too many", async () => {
    const { browser } = await linked();
    for (let count = 0; count < MAX_PAGES; count++) await browser(`b${count}`);
    expect((await browser("last")).state).toEqual({ problem: `The network already has ${MAX_PAGES} browsers.` });
  });

  it("sends nothing for a page that speaks as a station that it does not hold", async () => {
    const { rig, server, browser, hub } = await linked();
    await rig.station(101, (await browser("a")).tab());
    const [near, far] = channelPair(rig.clock);
    hub.accept(far, "default", "b");
    const envelope = { from: 101, to: 254 };
    const bytes = encodeScout({ ...envelope, control: 0x88, port: 0, extra: new Uint8Array(4) });
    const link = new Link(near, rig.clock, GATEWAY);
    link.send({ type: "frame", node: "n", exchange: "n/1", step: 0, ...envelope, bytes });
    await rig.clock.advance(1000);
    expect(server.heard).toEqual([]);
    near.send(Uint8Array.of(1, 2, 3));
    await rig.clock.until(() => link.ending, 100);
  });
});

describe("notices", () => {
  const rows = [
    { name: "101", place: "", state: "unlisted" },
    { name: "102", place: "192.0.2.1:32768", state: "unreachable" },
    { name: "235", place: "", state: "unlisted" },
    { name: "254", place: "127.0.0.1:32768", state: "room" },
  ];

  it("tell each station only of its own line", () => {
    expect(noticesFor(rows, 101)).toEqual([expect.stringContaining("Station 101 has no line")]);
    expect(noticesFor(rows, 102)).toEqual([expect.stringContaining("--host")]);
    expect(noticesFor(rows, 103)).toEqual([]);
  });

  it("ask for no line where there is a GATEWAY", () => {
    expect(noticesFor([...rows, { name: "*.*", place: "127.0.0.1:1", state: "remote" }], 101)).toEqual([]);
  });
});
