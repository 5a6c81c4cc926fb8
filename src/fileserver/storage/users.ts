import { counted } from "../../base/text.ts";
import { foldName } from "../disc.ts";
import { ServerError } from "../errors.ts";
import type { Draft } from "./transactions.ts";

export interface User {
  /** `NAME` or `GROUP.NAME`, which is also the path of the user's own directory. */
  name: string;
  /** Empty for none. */
  password: string;
  /** A "limited" user may change neither password nor boot option. */
  privilege: "normal" | "system" | "limited";
  bootOption: number;
  /** What is left of the space that a system user has allowed; null for no limit. */
  freeBytes: number | null;
}

export const USERS_KEY = "users";
export const MAX_USERS = 2048;
export const USERS_LIMIT = `A disc can have at most ${counted(MAX_USERS, "user")}`;

export function isUserName(name: string): boolean {
  return /^[A-Za-z][^\s"#$*.:]{0,9}(\.[A-Za-z][^\s"#$*.:]{0,9})?$/.test(name) && /^[!-~]+$/.test(name);
}

export function newUser(name: string): User {
  return { name, password: "", privilege: "normal", bootOption: 0, freeBytes: null };
}

export async function allUsers(draft: Draft): Promise<ReadonlyMap<string, User>> {
  return (await draft.get<Map<string, User>>(USERS_KEY)) ?? new Map();
}

export async function findUser(draft: Draft, name: string): Promise<User | undefined> {
  return (await allUsers(draft)).get(foldName(name));
}

export async function putUser(draft: Draft, user: User): Promise<void> {
  const users = new Map(await allUsers(draft)).set(foldName(user.name), user);
  if (users.size > MAX_USERS) throw new ServerError("passwordFileFull");
  draft.set(USERS_KEY, users);
}

export async function removeUser(draft: Draft, name: string): Promise<void> {
  const users = new Map(await allUsers(draft));
  users.delete(foldName(name));
  draft.set(USERS_KEY, users);
}
