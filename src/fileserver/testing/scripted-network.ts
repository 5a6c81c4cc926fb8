import type { StationOptions } from "../../wire/room.ts";
import { SimulatedNetwork } from "../../wire/simulated-network.ts";
import { SimulatedTab } from "../../wire/testing/simulated-tab.ts";
import { ServerError } from "../errors.ts";
import { addFirstUsers } from "../first-run.ts";
import { Tray } from "../../printserver/tray.ts";
import { runServers, type Term } from "../../servers/run-servers.ts";
import { MemoryStore, type Store, type Writes } from "../storage/store.ts";
import { Volume } from "../storage/volume.ts";
import { Client } from "./client.ts";

/** A store whose commits can be counted, held up or refused. */
export class AwkwardStore extends MemoryStore {
  commits = 0;
  beforeCommit: (writes: Writes) => unknown = () => {};

  override async commit(writes) {
    this.commits++;
    await this.beforeCommit(writes);
    return super.commit(writes);
  }
}

/** A node that can be away for long enough to be missed, while something else happens. */
export function addSleeper(net: SimulatedNetwork) {
  const tab = new SimulatedTab(net);
  const whileAway = async (meanwhile: () => Promise<unknown>) => {
    await tab.away("absent", () => net.clock.advance(2000).then(meanwhile));
    await net.clock.advance(300);
  };
  return { room: tab.room, whileAway };
}

/** The term that may write to each store, as the epochs of a database would say. */
const latestTerms = new WeakMap<Store, Term>();

/** One of several hosts that take turns with a store, as tabs do. */
export function addHost(net: SimulatedNetwork, store: Store) {
  const tab = new SimulatedTab(net);
  let alive = true;
  let [opened, served]: Volume[] = [null, null];
  const host = {
    tab,
    room: tab.room,
    /** Null until it has first served. */
    get disc() {
      return (served = servers.supervisor ? opened : served);
    },
    get supervisor() {
      return servers.supervisor;
    },
    /** With no goodbye. */
    crash() {
      alive = false;
      tab.wire.close();
    },
  };
  const openDisc = async (term: Term) => {
    if (!alive) return new Promise<never>(() => {});
    latestTerms.set(store, term);
    const fenced: Store = {
      get: (key) => store.get(key),
      getAll: (prefix) => store.getAll(prefix),
      async commit(writes) {
        if (!alive) return new Promise(() => {});
        if (latestTerms.get(store) !== term) throw new ServerError("discChanged");
        return store.commit(writes);
      },
      close() {},
    };
    const volume = new Volume(fenced, net.clock);
    await addFirstUsers(volume);
    return { volume: (opened = volume), trouble: null };
  };
  const servers = runServers(tab.room, { openDisc, openTray: async () => new Tray() });
  return host;
}

export async function scriptedNetwork(options = {}, store: Store = new MemoryStore()) {
  const net = new SimulatedNetwork(options);
  const host = addHost(net, store);
  let current = host;
  await net.clock.until(() => host.disc);
  const finish = <T>(work: Promise<T> | (() => Promise<T>), limitMs?: number) =>
    net.clock.finish(typeof work === "function" ? work() : work, limitMs);
  const connect = async (station: StationOptions = {}) => new Client(await net.addStation(station));
  const logOn = async (user = "GUEST", station: StationOptions = {}) => {
    const client = await connect(station);
    await finish(client.command(`I AM ${user}`));
    return client;
  };
  /** Crashes the host, and gives the one that takes over. */
  const changeHost = async () => {
    current.crash();
    const next = (current = addHost(net, store));
    await net.clock.until(() => next.disc);
    return next;
  };
  return { net, host, store, disc: host.disc, finish, connect, logOn, changeHost };
}
