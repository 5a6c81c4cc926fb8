import { checksumOf } from "./checksum.ts";
import { type Change, type Disc, type FileChange, foldName, formatPath, isDirectory, type Path } from "./disc.ts";

const USERS_NOTE = "first-run/users";
const CONTENTS_NOTE = "first-run/contents";

/** A Model B's and a Master's. */
export const LIBRARIES = ["Library", "Library1"];
/** Our own commands, which a disc that was begun by version 0.2.0 or earlier lacks. */
const COMMANDS = LIBRARIES.flatMap((library) => ["FSLIST", "STATIONS"].map((name) => [library, name]));
/** Its value is the checksum of the command as it was supplied. */
const commandNote = (path: Path): string => `first-run/${foldName(formatPath(path))}`;

/** With these notes, a disc is given nothing more. */
export const FIRST_RUN_DONE = [USERS_NOTE, CONTENTS_NOTE, ...COMMANDS.map(commandNote)];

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

/** `contents` is called only if the disc has never had them. A script's own command may follow ours in them. */
export function addFirstContents(disc: Disc, contents: () => Promise<readonly Change[]>): Promise<void> {
  const commands = COMMANDS.map(commandNote);
  return once(disc, CONTENTS_NOTE, async () =>
    (await contents()).map((change) =>
      change.type === "file" && commands.includes(commandNote(change.path)) ? { ...change, replace: true } : change,
    ),
  );
}

/** A new disc gets all of `contents`. An older one gets each command once, if it has the library and the name is free. */
export async function addStarterFiles(disc: Disc, contents: () => Promise<readonly Change[]>): Promise<void> {
  let fetched: Promise<readonly Change[]> | undefined;
  const starter = (): Promise<readonly Change[]> => (fetched ??= contents());
  await addFirstContents(disc, starter);
  for (const path of COMMANDS) {
    const key = commandNote(path);
    if (await disc.note(key)) continue;
    const file = (await starter()).find(
      (each): each is FileChange => each.type === "file" && commandNote(each.path) === key,
    );
    if (!file) continue;
    const library = await disc.find(path.slice(0, -1));
    const added = library && isDirectory(library) && !(await disc.find(path)) ? [file] : [];
    // A full disc or directory must not stop the server. It is tried again at the next start.
    await disc.apply([...added, { type: "note", key, value: `${checksumOf(file, file.bytes)}` }]).catch(() => {});
  }
}

/** Such a command gives way to one that the site or the owner brings. */
export async function isSuppliedCommand(disc: Disc, path: Path): Promise<boolean> {
  const [supplied, entry] = [await disc.note(commandNote(path)), await disc.find(path)];
  return supplied !== undefined && entry !== null && supplied === `${checksumOf(entry, await disc.read(path))}`;
}
