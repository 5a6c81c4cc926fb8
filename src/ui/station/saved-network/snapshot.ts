// The `snapshot` setting. The stations of a page that have the same one share a room, and open the file together.
//
// Each takes one of its machines, and none runs until all are ready. A station that restarts later is switched on
// afresh, on the same network. The opening is over when all have left it, and the next to come opens the file again.

import { Lifetime } from "../../../base/lifetime.ts";
import { type Share, sharing } from "../../../base/sharing.ts";
import { fetchStockRom, useDownload } from "../../../browser/download.ts";
import { starterChanges } from "../../../browser/servers/starter-files.ts";
import { roomNamedBy, SettingError } from "../../../browser/settings.ts";
import { restoreMachine, romsFor, type SavedMachine } from "../../../machine/saved-machine.ts";
import { MAX_NETWORK_BYTES, type OpenedNetwork, readNetwork, refuse } from "../../../saved-network/file.ts";
import type { SavedStation } from "../../../saved-network/network.ts";
import { SERVER_KINDS } from "../../../servers/server-kinds.ts";
import { type Member, type MemberSession, membersOf } from "./members.ts";
import { renewRoom } from "./renew.ts";

let ahead: { address: string; network: Promise<OpenedNetwork> } | undefined;

/** For a page that looks inside the file before it makes its stations, which then need not fetch it again. */
export function fetchAhead(address: string): Promise<OpenedNetwork> {
  return (ahead = { address, network: fetchNetwork(address) }).network;
}

/** Rejects with a `SettingError`. */
async function fetchNetwork(address: string): Promise<OpenedNetwork> {
  const fetched = ahead?.address === address && ahead.network;
  ahead = undefined;
  if (fetched) return fetched;
  const starter = starterChanges();
  starter.catch(() => {});
  const network = await useDownload("snapshot", address, MAX_NETWORK_BYTES, (bytes) =>
    readNetwork(bytes, () => starter),
  );
  for (const { machine } of network.stations) romsFor(machine, fetchStockRom).catch(() => {});
  return network;
}

/** What `StationSession.start` takes. */
interface Origin {
  saved: SavedMachine;
  prepare(): Promise<void>;
}

/** A machine of the file that has been given to a station. */
class Part {
  arrive!: () => void;
  readonly arrived = new Promise<void>((resolve) => (this.arrive = resolve));

  constructor(readonly saved: SavedStation) {}
}

class Opening {
  readonly lifetime = new Lifetime();
  private readonly network: Promise<OpenedNetwork>;
  /** Null for a station that has none, or has had it. */
  private readonly parts = new Map<Member, Part | null>();
  private readonly given = new Set<SavedStation>();
  private readonly arrivals: Promise<unknown>[] = [];

  constructor(
    private readonly room: string,
    private readonly address: string,
  ) {
    for (const member of membersOf(room)) member.wake();
    this.network = fetchNetwork(address).then(async (network) => {
      if (!this.lifetime.ended) await renewRoom(room, this.lifetime, network.servers ?? undefined);
      return network;
    });
  }

  close(): void {
    this.lifetime.end();
  }

  async originOf(member: Member, session: MemberSession): Promise<Origin | undefined> {
    const { stations, notices } = await this.network;
    session.lifetime.signal.throwIfAborted();
    this.handOut(stations);
    const part = this.parts.get(member);
    if (!part) return undefined;
    const { machine, floppies } = part.saved;
    const { server, clock } = session.settings;
    const hasOwnClock = member.host.element.hasAttribute("clock");
    // A machine that has a server's number must get it first.
    const serversWait = stations.some((saved) => saved.machine.station in SERVER_KINDS);
    Object.assign(session.settings, {
      station: machine.station,
      clock: hasOwnClock ? clock : machine.clock,
      server: server && !serversWait,
    });
    const restore = async (): Promise<void> => {
      for (const [number, image] of floppies.entries())
        if (image) await session.drives!.insert(number, image.name, image.bytes);
      await restoreMachine(session.machine!, machine);
    };
    const prepare = async (): Promise<void> => {
      await restore()
        .catch(refuse)
        .catch((cause: Error) => {
          throw new SettingError("snapshot", this.address, cause.message, { cause });
        });
      part.arrive();
      await session.lifetime.during(Promise.allSettled(this.arrivals));
      this.parts.set(member, null);
      session.settings.server = server;
      if (serversWait) await session.services.hostServers();
      if (part.saved === stations[0]) for (const text of notices) member.host.advise({ text });
    };
    return { saved: machine, prepare };
  }

  /** To the stations that are new here: first those that ask for a number, and then the rest in order. */
  private handOut(stations: SavedStation[]): void {
    const newcomers = membersOf(this.room).filter((member) => !this.parts.has(member));
    const numberOf = ({ host }: Member): number => Number(host.element.getAttribute("station"));
    for (const member of newcomers.sort((a, b) => Number(!numberOf(a)) - Number(!numberOf(b)))) {
      const wanted = numberOf(member);
      const saved = stations.find((it) => !this.given.has(it) && (!wanted || it.machine.station === wanted));
      const part = saved && new Part(saved);
      this.parts.set(member, part ?? null);
      if (!part) continue;
      this.given.add(part.saved);
      member.wake();
      // One that fails or leaves keeps nobody waiting.
      this.arrivals.push(Promise.race([part.arrived, member.use(() => {})]).catch(() => {}));
    }
  }
}

const share = sharing<Opening>();
const places = new WeakMap<Member, Share<Opening>>();

export function originInSnapshot(member: Member, session: MemberSession): Promise<Origin | undefined> {
  const { room, snapshot } = session.settings;
  const place = places.get(member) ?? share(room, () => new Opening(room, snapshot!));
  places.set(member, place);
  session.lifetime.add(() => {
    const { element } = member.host;
    const isRestart = element.isConnected && member.state !== "failed" && roomNamedBy(element) === room;
    if (!isRestart) leaveSnapshot(member);
  });
  return place.thing.originOf(member, session);
}

export function leaveSnapshot(member: Member): void {
  places.get(member)?.release();
  places.delete(member);
}
