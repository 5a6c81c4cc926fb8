// A room's disc and printouts in the browser's storage, or in memory where there is none.

import { wallClock } from "../../base/clock.ts";
import { addFirstUsers } from "../../fileserver/first-run.ts";
import { takeIndexedDbStore } from "../../fileserver/storage/indexed-db-store.ts";
import { MemoryStore, type Store } from "../../fileserver/storage/store.ts";
import { Volume } from "../../fileserver/storage/volume.ts";
import { storedTray } from "../../printserver/stored-tray.ts";
import { Tray } from "../../printserver/tray.ts";
import type { OpenDisc, ServersInMemory, Term } from "../../servers/run-servers.ts";
import { kindOfRoom } from "../rooms.ts";
import { databaseName, markingOwnWork } from "./stored-work.ts";

/** The site's data has been cleared; or this term has had its first change that is the visitor's own. */
export type DiscNews = "wiped" | "own work";

/** Kept for as long as the Worker, so that it outlasts a spell of standing by. */
let discInMemory: Volume | undefined;

function describe(error: unknown): string {
  const { name, message } = error as Error;
  if (name === "VersionError") return "This room's disc was stored by a newer version of this site";
  return name === "DiscError" ? `The browser's storage failed (${message})` : "This browser allows no storage here";
}

async function openDiscInMemory(trouble: string, saved?: ServersInMemory): Promise<OpenDisc> {
  await addFirstUsers((discInMemory ??= new Volume(new MemoryStore(saved?.records))));
  return { volume: discInMemory, trouble };
}

/** For the term, which ends if the user clears the site's data. The next one starts with an empty store. */
async function takeStore(name: string, { lifetime, resign }: Term, wiped?: () => void): Promise<Store> {
  return lifetime.own(
    await takeIndexedDbStore(name, () => {
      wiped?.();
      resign();
    }),
  );
}

/** Only a scratch room can start from a `saved` network. */
export async function openDisc(
  room: string,
  term: Term,
  hear: (news: DiscNews) => void,
  saved?: ServersInMemory,
): Promise<OpenDisc> {
  if (kindOfRoom(room) === "scratch") return openDiscInMemory("This is a scratch network", saved);
  let store: Store | undefined;
  try {
    const taken = await takeStore(databaseName("disc", room), term, () => hear("wiped"));
    store = markingOwnWork(taken, () => hear("own work"));
    const volume = new Volume(store);
    await addFirstUsers(volume);
    return { volume, trouble: null };
  } catch (error) {
    store?.close();
    return openDiscInMemory(describe(error));
  }
}

export async function openTray(room: string, term: Term, saved?: ServersInMemory): Promise<Tray> {
  if (kindOfRoom(room) === "scratch") return Tray.carryingOn(saved?.printouts ?? []);
  const stored = await takeStore(databaseName("printouts", room), term).catch(() => null);
  return storedTray(stored ?? new MemoryStore(), wallClock, term.lifetime);
}
