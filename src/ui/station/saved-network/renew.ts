import type { Lifetime } from "../../../base/lifetime.ts";
import { floppyStore } from "../../../browser/floppies/store.ts";
import { renewServers } from "../../../browser/servers/index.ts";
import type { ServersInMemory } from "../../../servers/run-servers.ts";
import { driveMemory } from "../station-drives.ts";
import { DRIVES } from "../../../machine/drives.ts";
import { membersOf } from "./members.ts";

/** Forgets all that has been done in a scratch room, whose machines must be off. Its servers begin again. */
export async function renewRoom(room: string, lifetime?: Lifetime, saved?: ServersInMemory): Promise<void> {
  const forgetSaved = renewServers(room, saved);
  lifetime?.add(forgetSaved);
  for (const { host } of membersOf(room)) for (const drive of DRIVES) driveMemory(drive, host.element, room).keep("{}");
  const floppies = await floppyStore(room);
  const ids = (await floppies.all()).map(({ id }) => id);
  // They are gone from memory even where the tab has no storage.
  await floppies.change([], ids).catch(() => {});
}
