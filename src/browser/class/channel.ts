import { flag, hearing, shape } from "../../base/check.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import { type ClassNote, checkNote } from "../../wire/link/class-notes.ts";
import type { ClassRelay } from "../../wire/link/class-relay.ts";

const CHANNEL_VERSION = 1;

interface Posted {
  note: ClassNote;
  /** It came from another computer. */
  remote: boolean;
}

const checkPosted = shape<Posted>({ note: checkNote, remote: flag });

/** Joins a room's stations, its class views and the tab that holds its links, within one browser. */
export class ClassChannel {
  private channel: BroadcastChannel | null;

  constructor(room: string, heard: (note: ClassNote, remote: boolean) => void) {
    this.channel = new BroadcastChannel(`jsbeeb-econet-class/${CHANNEL_VERSION}/${room}`);
    this.channel.onmessage = hearing(checkPosted, ({ note, remote }) => heard(note, remote));
  }

  post(note: ClassNote, remote: boolean = false): void {
    this.channel?.postMessage({ note, remote } satisfies Posted);
  }

  close(): void {
    this.channel?.close();
    this.channel = null;
  }
}

/** For the tab that holds a room's links. `leads` is whether this browser is the host or the owner. */
export function relayClass(room: string, notes: ClassRelay, leads: boolean, term: Lifetime): void {
  const channel = term.own(new ClassChannel(room, (note, remote) => remote || notes.hearLocal(note)));
  notes.local = { leads, post: (note) => channel.post(note, true) };
}
