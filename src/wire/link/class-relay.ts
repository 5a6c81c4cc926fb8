import { type Answer, type ClassNote, isOrder, type Order, receiveNotes, sendNote } from "./class-notes.ts";
import type { Link } from "./link.ts";
import type { Relay } from "./relay.ts";

/** The stations and class views on the relay's own wire. */
export interface LocalClass {
  /** Whether this computer is the host or the owner. */
  leads: boolean;
  post(note: ClassNote): void;
}

type End = Link | LocalClass;

/**
 * Carries the class view's notes beside a relay's frames. It takes orders only from an end that leads the class. It takes
 * an answer only from the station's holder, once for each order, and gives it only to those who asked.
 */
export class ClassRelay {
  private readonly waiting = { look: new Map<number, Set<End>>(), say: new Map<number, Set<End>>() };

  constructor(
    private readonly relay: Relay,
    /** Without it, nobody on this wire takes part. */
    public local?: LocalClass,
  ) {}

  /** For a link that the relay carries. `leads` is whether its far end is the host or the owner. */
  join(link: Link, leads: boolean): void {
    receiveNotes(link, (note) => this.hear(note, link, leads));
    link.ended.add(() => {
      for (const byStation of Object.values(this.waiting)) for (const askers of byStation.values()) askers.delete(link);
    });
  }

  hearLocal(note: ClassNote): void {
    if (this.local) this.hear(note, this.local, this.local.leads);
  }

  private hear(note: ClassNote, sender: End, leads: boolean): void {
    const holder = this.relay.linkTo(note.station) ?? this.local;
    if (!isOrder(note)) {
      if (sender === holder) this.answer(note);
    } else if (leads && holder && holder !== sender) {
      this.order(note, sender, holder);
    }
  }

  private order(order: Order, sender: End, holder: End): void {
    const { type, station } = order;
    if (type === "look" && holder === this.local && this.relay.protecting) {
      return send(sender, { type: "withheld", station });
    }
    const byStation = this.waiting[type];
    byStation.set(station, (byStation.get(station) ?? new Set<End>()).add(sender));
    send(holder, order);
  }

  private answer(answer: Answer): void {
    const byStation = this.waiting[answer.type === "heard" ? "say" : "look"];
    for (const asker of byStation.get(answer.station) ?? []) send(asker, answer);
    byStation.delete(answer.station);
  }
}

function send(end: End, note: ClassNote): void {
  if ("post" in end) end.post(note);
  else sendNote(end, note);
}
