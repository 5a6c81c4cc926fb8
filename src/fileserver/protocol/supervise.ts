import type { Socket } from "../../econet/socket.ts";
import type { Guard } from "../guard.ts";
import type { Tree } from "../storage/tree.ts";
import { findUser } from "../storage/users.ts";
import type { Volume } from "../storage/volume.ts";
import type { Logon, Supervisor } from "../supervisor.ts";
import { type SessionKeeper, withinRights } from "./session-keeper.ts";
import { openFilesOf, type Session, sessionKey } from "./sessions.ts";

export function supervise(socket: Socket, volume: Volume, keeper: SessionKeeper, guard: Guard): Supervisor {
  const describe = async (tree: Tree, stored: Session): Promise<Logon[]> => {
    const [holder, session] = [socket.holderOf(stored.address), await withinRights(tree, stored)];
    if (!holder || !session) return [];
    const { address, user, password } = session;
    const system = session.privilege === "system";
    const barred = system && guard.isOn ? guard.barring(holder, (await findUser(tree.draft, user))!, password) : null;
    return [{ address, user, system, remote: holder.remote, openFiles: openFilesOf(session), barred }];
  };
  return {
    logons: () =>
      volume.asOperator(async (tree) => {
        const logons: Logon[] = [];
        for (const session of keeper.sessions.present()) logons.push(...(await describe(tree, session)));
        return logons;
      }),
    logOff: (address) =>
      volume.asOperator((tree) => {
        const leaving = keeper.sessions.all().filter((session) => session.address === address);
        return keeper.commit(tree, new Map(leaving.map((session) => [sessionKey(session), null])));
      }),
    guarding: async () => guard.guarding,
    setGuarding: (guarding) => guard.setGuarding(guarding, socket.clock.nowMs()),
  };
}
