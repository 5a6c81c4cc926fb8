// Why the network does not work just now, and what to do about it.

import { button, onlyIfChanged } from "../controls.ts";
import { h } from "../dom.ts";
import { isMeeting, kindOfRoom } from "../../browser/rooms.ts";
import { SettingError, isOn } from "../../browser/settings.ts";
import { FILE_SERVER_STATION, PRINT_SERVER_STATION } from "../../econet/address.ts";
import { isMicro } from "./room-watch.ts";
import type { Changes, PageStations } from "./stations.ts";
import type { PageStation } from "./page-station.ts";

interface Trouble {
  /** In the words that the machine uses, where it has any. */
  title: string;
  reason: string;
  remedy?: { label: string; apply(): void };
}

const SERVERS = new Map([
  [FILE_SERVER_STATION, "file server"],
  [PRINT_SERVER_STATION, "print server"],
]);
const RELOAD = { label: "Reload", apply: (): void => location.reload() };

export function troubleList(page: PageStations): HTMLElement {
  const list = h("div", { class: "troubles", role: "status", tabindex: -1 });
  const draw = onlyIfChanged((troubles: Trouble[]) => {
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(
      ...troubles.map(({ title, reason, remedy }) =>
        h(
          "div",
          { class: "trouble" },
          h("p", {}, h("strong", {}, `${title}. `), reason),
          remedy && button(remedy.label, remedy.apply),
        ),
      ),
    );
    if (hadFocus) list.focus({ preventScroll: true });
  });
  page.changed.add(() => draw(troublesOf(page)));
  return list;
}

export function troublesOf(page: PageStations): Trouble[] {
  return [
    ...page.machines.flatMap((machine) => machineTroubles(page, machine)),
    ...lineTroubles(page),
    ...serverTroubles(page),
    ...displacedServers(page),
  ];
}

export function clockIsOff({ shared }: PageStations): boolean {
  return parseFloat(shared.clock) === 0;
}

function remedy(page: PageStations, label: string, changes: Changes, machine?: PageStation): Trouble["remedy"] {
  return { label, apply: () => page.change(changes, machine) };
}

function machineTroubles(page: PageStations, machine: PageStation): Trouble[] {
  if (machine.error) return [failureToStart(page, machine, machine.error)];
  if (!isOn(machine.settings.unplugged)) return [];
  return [
    {
      title: "No Clock",
      reason: `${machine.name} is unplugged, and the clock comes down the same cable as the data.`,
      remedy: remedy(page, "Plug it in", { unplugged: null }, machine),
    },
  ];
}

/** The station shows the error itself. */
function failureToStart(page: PageStations, machine: PageStation, error: Error): Trouble {
  if (error.name === "SeatTakenError") {
    return {
      title: "Number taken",
      reason: "Two stations on one wire cannot share a number. Let this one choose, or free the number.",
      remedy: remedy(page, "Take a free number", { station: null }, machine),
    };
  }
  const title = "Not started";
  if (error instanceof SettingError) {
    const { setting } = error;
    const owner = setting in machine.settings ? machine : undefined;
    const reason = `The ${setting} setting in this page's address cannot be used.`;
    return { title, reason, remedy: remedy(page, "Start without it", { [setting]: null }, owner) };
  }
  if (page.shared.join !== undefined) {
    const reason = "The invitation could not be followed.";
    return { title, reason, remedy: remedy(page, "Use my own network", { join: null }) };
  }
  return { title, reason: "The reason is under its screen.", remedy: RELOAD };
}

function lineTroubles(page: PageStations): Trouble[] {
  const { clockStopped, jammed } = page.watch.conditions;
  const where = "Switch the fault off there, or close that monitor. It may be in another tab.";
  return [
    clockIsOff(page) && {
      title: "No Clock",
      reason:
        "The clock is switched off (clock=0). One clock box times every bit on an Econet, so nothing can be sent.",
      remedy: remedy(page, "Switch the clock on", { clock: null }),
    },
    clockStopped && { title: "No Clock", reason: `A monitor has stopped the room's clock. ${where}` },
    jammed && { title: "Line Jammed", reason: `A monitor is holding the line busy. ${where}` },
  ].filter((trouble) => trouble !== false);
}

function runsNoServers({ shared }: PageStations): boolean {
  return !!shared.server && !isOn(shared.server);
}

/** A server makes way for a machine that asks for its number. */
function displacedServers(page: PageStations): Trouble[] {
  if (runsNoServers(page)) return [];
  return page.watch
    .stations()
    .filter(isMicro)
    .flatMap(({ address }) => {
      const server = SERVERS.get(address);
      if (!server) return [];
      const machine = page.machines.find(({ element }) => element.station === address);
      return {
        title: `No ${server}`,
        reason: `A BBC Micro has taken its number, ${address}. Give that machine another, unless it is to run a ${server} itself.`,
        remedy: machine && remedy(page, "Take a free number", { station: null }, machine),
      };
    });
}

function serverTroubles(page: PageStations): Trouble[] {
  if (!page.watch.serverMissing || !page.machines.some(({ state }) => state === "running")) return [];
  const title = "No file server";
  const effect = "Nobody holds station 254, so file commands give “Not listening”.";
  if (kindOfRoom(page.watch.name ?? "") === "hosted") {
    return [{ title, reason: `${effect} It runs on this site's server. “Other computers” says why there is no link.` }];
  }
  if (isMeeting(page.watch.name ?? "")) return [{ title, reason: `${effect} It runs in one visitor's browser.` }];
  if (page.shared.join !== undefined) {
    const reason = `${effect} It runs on the computer that invited you: ask them to keep their page open.`;
    return [{ title, reason, remedy: remedy(page, "Use my own network", { join: null }) }];
  }
  if (runsNoServers(page)) {
    const reason = `${effect} This page was told to run none (server=off), and nobody else is running one.`;
    return [{ title, reason, remedy: remedy(page, "Run one here", { server: null }) }];
  }
  const reason = `${effect} It has stopped or could not start. Reloading starts it again, with the files that it saved.`;
  return [{ title, reason, remedy: RELOAD }];
}
