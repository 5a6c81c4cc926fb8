// Scripted stations, each on a WebSocket of its own, that save and load without a pause.

import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { WebSocket } from "ws";
import { wallClock } from "../../src/base/clock.ts";
import { Station } from "../../src/econet/station.ts";
import { Client, pattern } from "../../src/fileserver/testing/client.ts";
import { BINDING, NO_PASS } from "../../src/hosted/addresses.ts";
import { routeAt } from "../../src/hosted/testing/socket-browser.ts";
import { askAdmission, randomToken } from "../../src/wire/link/admission.ts";
import { Link } from "../../src/wire/link/link.ts";
import { HOST } from "../../src/wire/link/trust.ts";
import { Room } from "../../src/wire/room.ts";
import type { Wire } from "../../src/wire/wire.ts";
import { HostedSite } from "../hosted-site.ts";
import type { Bench, Row } from "./measure.ts";

/** The larger is as many as guests may hold. */
const CROWDS = [10, 236];
const WARM_UP_MS = 3000;
const MEASURE_MS = 8000;
const PRINT_SERVER = 235;

/** One process stands for all the browsers, so each keeps track of the file server alone, and not of the others. */
async function roomOnSocket(site: string, station: number) {
  const socket = new WebSocket(routeAt(site, "guest"), { headers: { "x-forwarded-for": `127.0.1.${station}` } });
  await new Promise((opened) => socket.once("open", opened));
  const link = new Link(socket, wallClock, HOST);
  let announced = "";
  let server;
  const wire: Wire = {
    roundTripMs: 1,
    send(message) {
      if (message.type !== "presence") return link.send(message);
      // Heartbeats stay off a link, so each one is answered here.
      if (server) queueMicrotask(() => link.received.emit(server));
      const claims = JSON.stringify(message.claims.map(({ seat, settled }) => [seat, settled]));
      if (claims !== announced) link.send(message);
      announced = claims;
    },
    listen: (listener) =>
      link.received.add((message) => {
        if (message.type === "presence" && message.claims.some(({ seat }) => seat === "254")) server = message;
        if (message.type !== "presence" || message === server) listener(message);
      }),
    close: () => link.close("left", "The benchmark is over"),
  };
  return new Promise<Room>((resolve) =>
    askAdmission(link, { secret: NO_PASS, binding: BINDING }, randomToken(), () => resolve(new Room(wire))),
  );
}

/** In milliseconds, as Linux counts it in ticks of ten. */
function processorTimeOf(pid: number) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11).map(Number);
  return 10 * (user + system);
}

const measure = (stations: number) =>
  HostedSite.during(async (site) => {
    await site.start("--url", "http://127.0.0.1/");
    const rooms: Room[] = [];
    const clients: Client[] = [];
    try {
      for (let station = 1; clients.length < stations; station++) {
        if (station === PRINT_SERVER) continue;
        rooms.push(await roomOnSocket(site.url, station));
        const client = new Client(new Station(await rooms.at(-1)!.claimStation({ station })));
        for (const line of ["I AM GUEST", `CDIR S${station}`, `DIR S${station}`]) await client.command(line);
        clients.push(client);
      }
      const served = clients.map(() => 0);
      let running = true;
      const work = clients.map(async (client, index) => {
        for (let round = 0; running; round++) {
          const bytes = pattern(1024, round);
          await client.save("WORK", bytes);
          served[index]++;
          if (Buffer.compare(await client.load("WORK"), bytes)) throw new Error("A file was damaged");
          served[index]++;
        }
      });
      const timed = async () => {
        await setTimeout(WARM_UP_MS);
        served.fill(0);
        const [startMs, startCostMs] = [performance.now(), processorTimeOf(site.server.pid)];
        await setTimeout(MEASURE_MS);
        running = false;
        const total = served.reduce((sum, count) => sum + count);
        return {
          wallUs: (1000 * (performance.now() - startMs)) / total,
          costUs: (1000 * (processorTimeOf(site.server.pid) - startCostMs)) / total,
          leastShare: (100 * Math.min(...served) * stations) / total,
        };
      };
      return (await Promise.all([timed(), ...work]))[0];
    } finally {
      for (const room of rooms) room.close();
    }
  });

const bench: Bench = async () => {
  const [few, many] = [await measure(CROWDS[0]), await measure(CROWDS[1])];
  const pair = (what: string, kind: "wallUs" | "costUs"): Row[] => [
    { measure: `Hosted: ${what}, ${CROWDS[0]} stations`, value: few[kind], unit: "µs" },
    { measure: `The same, ${CROWDS[1]} stations`, value: many[kind], unit: "µs", target: { atMost: 2 * few[kind] } },
  ];
  return [
    ...pair("the server's processor time for a 1 KB save or load", "costUs"),
    ...pair("the time between requests served", "wallUs"),
    {
      measure: `The least served of the ${CROWDS[1]}, of an even share`,
      value: many.leastShare,
      unit: "%",
      target: { atLeast: 50 },
    },
  ];
};

export default bench;
