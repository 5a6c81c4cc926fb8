// Seeing that somebody has arrived does not tell a newcomer what to do about it.

import type { PageStations } from "./stations.ts";
import type { GuideMachines, Partner } from "./guide-machines.ts";

/** A station just removed from this page lingers in the roster, and must not be greeted as a stranger. */
const SETTLE_MS = 500;

export function announceArrivals(page: PageStations, machines: GuideMachines, say: (news: string) => void): void {
  let known: Partner | undefined;
  let timer: number | undefined;

  function look(): void {
    if (page.machines.some(({ state }) => state !== "running")) return;
    const before = known;
    known = machines.elsewhere();
    if (known?.name === before?.name) return;
    if (known) say(greeting(known, machines.amongStrangers));
    else if (!page.watch.stations().some(({ seat }) => seat === before?.name)) say(`Station ${before?.name} has left.`);
  }

  page.changed.add(() => {
    clearTimeout(timer);
    timer = window.setTimeout(look, SETTLE_MS);
  });
}

function greeting({ name, place }: Partner, isProtected: boolean): string {
  const message = isProtected ? "" : "the red key for a message, or ";
  return `Station ${name} is here, ${place}. Click ${message}“Chat” on both pages.`;
}
