import { listOf, passed, shape, text } from "../base/check.ts";
import type { Cancel, Clock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { Change } from "../fileserver/disc.ts";
import { addFirstUsers, addStarterFiles } from "../fileserver/first-run.ts";
import type { Store } from "../fileserver/storage/store.ts";
import { Volume } from "../fileserver/storage/volume.ts";
import { storedTray } from "../printserver/stored-tray.ts";
import type { Tray } from "../printserver/tray.ts";
import type { OwnerApi } from "../servers/owner-api.ts";
import { type RunningServers, runServers } from "../servers/run-servers.ts";
import { Hub } from "../wire/link/hub.ts";
import type { Holding } from "../wire/link/shares.ts";
import { GUEST } from "../wire/link/trust.ts";
import type { MemoryBus } from "../wire/memory-wire.ts";
import { isTraffic } from "../wire/message.ts";
import { Room } from "../wire/room.ts";
import type { Wire } from "../wire/wire.ts";
import { type Choices, hubCalls, storedChoices } from "./hub-calls.ts";

/** Longer than a page takes to reconnect. */
export const KEEP_NUMBERS_MS = 20_000;
const HUB_LIMITS = { trust: GUEST, maxGuests: 512, keepNumbersMs: KEEP_NUMBERS_MS };
const HOLDINGS_KEY = "hosted/holdings";
const RECORD_HOLDINGS_MS = 50;
const checkHoldings = listOf(shape<Holding>({ name: text(), address: text(), seats: listOf(text()) }));

export interface NetworkOptions {
  bus: MemoryBus;
  clock: Clock;
  store: Store;
  /** Why the store is only in memory; null if it is kept. */
  trouble: string | null;
  /** What goes on a new disc. */
  contents(): Promise<readonly Change[]>;
}

/** A network that is not in any browser: stations 254 and 235, and the hub that browsers link to. */
export class HostedNetwork {
  readonly servers: RunningServers;
  readonly hub: Hub;
  readonly owner: OwnerApi;
  private cancelRecording: Cancel | null = null;
  private recorded = "";

  /** Resolves once somebody holds each server's number. That may be a program on the far side of an AUN gateway. */
  static async start(options: NetworkOptions): Promise<HostedNetwork> {
    const { store, clock, contents } = options;
    const volume = new Volume(store, clock);
    await addFirstUsers(volume);
    await addStarterFiles(volume, contents);
    const expected = passed(checkHoldings, await store.get(HOLDINGS_KEY));
    const choices = await storedChoices(store);
    const lifetime = new Lifetime();
    const network = new HostedNetwork(
      options,
      lifetime,
      volume,
      await storedTray(store, clock, lifetime),
      expected,
      choices,
    );
    await network.servers.ready().catch(async (error: unknown) => {
      await network.close();
      throw error;
    });
    return network;
  }

  private constructor(
    private readonly options: NetworkOptions,
    private readonly lifetime: Lifetime,
    readonly volume: Volume,
    tray: Tray,
    expected?: Holding[],
    choices?: Choices,
  ) {
    const { bus, clock, store, trouble } = options;
    const room = lifetime.own(new Room(this.behindProtection(bus.connect()), { clock }));
    this.hub = lifetime.own(new Hub({ ...HUB_LIMITS, wire: bus.connect(), clock, expected }));
    this.servers = lifetime.own(
      runServers(room, { openDisc: async () => ({ volume, trouble }), openTray: async () => tray }, (browser) =>
        this.hub.addressOf(browser),
      ),
    );
    const changed = (): void => this.servers.announced.emit({ changed: "logons" });
    this.owner = { ...this.servers.owner, ...hubCalls(this.hub, store, choices, changed) };
    this.hub.changed.add(
      () => (this.cancelRecording ??= lifetime.after(clock, RECORD_HOLDINGS_MS, () => this.recordHoldings())),
    );
  }

  /** Resolves once the work that the disc had taken on is done. */
  async close(): Promise<void> {
    this.lifetime.end();
    await this.volume.apply([]).catch(() => {});
  }

  /** A gateway's stations share the servers' wire, so what they send reaches it before the hub can refuse it. */
  private behindProtection(wire: Wire): Wire {
    const listen: Wire["listen"] = (listener) =>
      wire.listen((message) => (isTraffic(message) && this.hub.relay.forbids(message)) || listener(message));
    return { ...wire, listen };
  }

  /** So that after a restart nobody takes the number of a browser that is on its way back. */
  private recordHoldings(): void {
    this.cancelRecording = null;
    const { holdings } = this.hub;
    const fingerprint = JSON.stringify(holdings);
    if (fingerprint === this.recorded) return;
    this.recorded = fingerprint;
    // The store reports its own troubles.
    this.options.store.commit(new Map([[HOLDINGS_KEY, holdings]])).catch(() => {});
  }
}
