import { CYCLES_PER_MS } from "../zx8302/registers.ts";
import { type LineReport, MAX_REPORT_EDGES } from "./line-report.ts";
import type { Cable } from "./processor.ts";
import { Trace } from "./trace.ts";

/** Longer than an exchange, so that the last one can be drawn. */
const HISTORY_CYCLES = 100 * CYCLES_PER_MS;
/** More than a station can have made in the history and the one exchange that it may be ahead. */
const MAX_KEPT_EDGES = 4 * MAX_REPORT_EDGES;

interface Peer {
  tenancy: string;
  trace: Trace;
  silentUntil: number;
  wantedUntil: number;
  /** It stopped reporting, so the line goes on without it until it speaks again. */
  lapsed: boolean;
}

/** One station's edges in a period, the first making the line active. */
export interface StationEdges {
  station: number;
  edges: number[];
}

/** One station's picture of the line: its own output, and the others' as far as they have reported it. */
export class SharedLine implements Cable {
  knownUntil = 0;
  private readonly own = new Trace();
  private readonly peers = new Map<number, Peer>();
  private unreported: number[] = [];
  private noise: number[] = [];
  private driving = false;

  constructor(private readonly station: number) {}

  /** The last cycle up to which every other station's output is known. */
  get reportedUntil(): number {
    return Math.min(...this.livePeers().map((peer) => peer.silentUntil));
  }

  get wantedUntil(): number {
    return Math.max(-1, ...this.livePeers().map((peer) => peer.wantedUntil));
  }

  activeAt(cycle: number): boolean {
    for (const peer of this.peers.values()) if (peer.trace.activeAt(cycle)) return true;
    return this.driving;
  }

  drive(active: boolean, cycle: number): void {
    while (this.noise[0] <= cycle) this.toggle(this.noise.shift() as number);
    this.driving = active;
    this.toggle(cycle);
  }

  /** Inverts what the others hear of this station for a period, in which it must be sending. */
  addNoise(from: number, to: number): void {
    this.noise = [from, to];
  }

  /** `tenancies` has every other station that is plugged in. Gives true if any is new. */
  setPeers(tenancies: Map<number, string>): boolean {
    for (const [station, { tenancy }] of this.peers) if (tenancies.get(station) !== tenancy) this.peers.delete(station);
    const known = this.peers.size;
    for (const [station, tenancy] of tenancies) {
      if (this.peers.has(station)) continue;
      this.peers.set(station, { tenancy, trace: new Trace(), silentUntil: -1, wantedUntil: -1, lapsed: false });
    }
    return this.peers.size > known;
  }

  /** False for a station that is not plugged in. */
  hear(station: number, { edges, active, silentUntil, wantedUntil }: LineReport): boolean {
    const peer = this.peers.get(station);
    if (!peer) return false;
    if (peer.trace.length + edges.length > MAX_KEPT_EDGES) peer.trace = new Trace();
    const activeBefore = active !== (edges.length % 2 === 1);
    // These differ only if a report was lost.
    if (peer.trace.active !== activeBefore) peer.trace.toggle(peer.silentUntil);
    for (const edge of edges) peer.trace.toggle(edge);
    Object.assign(peer, { silentUntil, wantedUntil, lapsed: false });
    return true;
  }

  /** Stops waiting for whoever is furthest behind. The rest may only have been waiting for it too. */
  goOnWithoutHindmost(): void {
    const { reportedUntil } = this;
    for (const peer of this.peers.values()) {
      if (peer.silentUntil === reportedUntil) Object.assign(peer, { lapsed: true, trace: new Trace() });
    }
  }

  takeUnreported(): Pick<LineReport, "edges" | "active"> {
    const edges = this.unreported;
    this.unreported = [];
    return { edges, active: this.own.active };
  }

  /** The stations that drove the line in a period, in order of number. */
  between(from: number, to: number): StationEdges[] {
    const traces = [...this.peers].map(([station, { trace }]) => ({ station, trace }));
    return [{ station: this.station, trace: this.own }, ...traces]
      .map(({ station, trace }) => ({ station, edges: trace.between(from, to) }))
      .filter(({ edges }) => edges.length > 0)
      .sort((a, b) => a.station - b.station);
  }

  forgetOldEdges(cycle: number): void {
    for (const { trace } of [{ trace: this.own }, ...this.peers.values()]) trace.forgetBefore(cycle - HISTORY_CYCLES);
  }

  private livePeers(): Peer[] {
    return [...this.peers.values()].filter((peer) => !peer.lapsed);
  }

  private toggle(cycle: number): void {
    this.own.toggle(cycle);
    this.unreported.push(cycle);
  }
}
