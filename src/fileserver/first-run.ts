import type { Change, Disc } from "./disc.ts";

const USERS_NOTE = "first-run/users";
const CONTENTS_NOTE = "first-run/contents";

/** With these notes, a disc is given nothing more. */
export const FIRST_RUN_DONE = [USERS_NOTE, CONTENTS_NOTE];

const FIRST_USERS: Change[] = [
  { type: "user", name: "SYST", system: true },
  { type: "directory", path: ["SYST"] },
  { type: "user", name: "GUEST" },
  { type: "directory", path: ["GUEST"] },
];

/** The note goes in with the changes, so they are made once in a disc's life however often this is interrupted. */
async function once(disc: Disc, key: string, changes: () => Promise<readonly Change[]>): Promise<void> {
  if (!(await disc.note(key))) await disc.apply([...(await changes()), { type: "note", key, value: "done" }]);
}

export function addFirstUsers(disc: Disc): Promise<void> {
  return once(disc, USERS_NOTE, async () => FIRST_USERS);
}

/** `contents` is called only if the disc has never had them. */
export function addFirstContents(disc: Disc, contents: () => Promise<readonly Change[]>): Promise<void> {
  return once(disc, CONTENTS_NOTE, contents);
}
