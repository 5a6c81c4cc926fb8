import type { PresenceMessage, WireMessage } from "../message.ts";

/** Keeps a listener's picture of some nodes up to date by telling it only what has changed. */
export class Mirror {
  private shown = new Map<string, { presence: PresenceMessage; fingerprint: string }>();

  constructor(private readonly send: (message: WireMessage) => void) {}

  show(presences: readonly PresenceMessage[]): void {
    const before = this.shown;
    this.shown = new Map(
      presences.map((presence) => [presence.node, { presence, fingerprint: JSON.stringify(presence) }]),
    );
    for (const node of before.keys()) if (!this.shown.has(node)) this.send({ type: "goodbye", node });
    for (const [node, { presence, fingerprint }] of this.shown) {
      if (before.get(node)?.fingerprint !== fingerprint) this.send(presence);
    }
  }

  /** Tells it everything again. */
  repeat(): void {
    for (const { presence } of this.shown.values()) this.send(presence);
  }
}
