// The owner's one choice of what guests may do. Protection is kept by whoever runs the hub, so that it holds before any
// server has started. Trust is kept on the disc, by the file server.

import type { Guarding } from "../../fileserver/supervisor.ts";
import { isProtected, setProtected } from "../webrtc/protection.ts";
import { hasInvitation } from "../webrtc/stored-invitation.ts";
import type { ServerClient } from "./client.ts";

export type Level = "protected" | "open" | "trusting";

/** A file server that is somebody else's has no guard. */
async function guardingOf({ discStatus, supervisor }: ServerClient): Promise<Guarding> {
  return discStatus === "absent" ? "private" : supervisor.guarding();
}

export async function readLevel(servers: ServerClient): Promise<Level> {
  if ((await guardingOf(servers)) === "trusting") return "trusting";
  return (servers.isHosted ? await servers.hub.isProtected() : isProtected(servers.room)) ? "protected" : "open";
}

export async function setLevel(servers: ServerClient, level: Level): Promise<void> {
  const trusts = level === "trusting";
  if (trusts) await servers.supervisor.setGuarding("trusting");
  if (servers.isHosted) await servers.hub.setProtected(level === "protected");
  else setProtected(servers.room, level === "protected");
  if (!trusts && (await guardingOf(servers)) === "trusting") await servers.supervisor.setGuarding("private");
}

/** Whether there are passwords, and strangers who can reach the network or have done. */
export async function hasPasswordsAtStake(servers: ServerClient): Promise<boolean> {
  if (servers.discStatus === "absent") return false;
  const isReachable = hasInvitation(servers.room) || (await guardingOf(servers)) === "guarded";
  return isReachable && (await servers.disc.users()).some(({ password }) => password);
}
