// The top of a PiEconetBridge file server's store: its `Passwords` file, and a folder for each disc.

import { textAt } from "../../base/bytes.ts";
import type { UserChange } from "../disc.ts";
import type { Folder } from "./folder.ts";
import { printable } from "../../formats/item.ts";

const PASSWORD_FILE = "Passwords";
/** Its settings, and the copy of its users that it writes for an MDFS. */
const OWN_FILES = [PASSWORD_FILE, "MDFSPasswords", "Configuration", "Configuration.txt"];
/** A disc's number and then its name. */
const DISC_FOLDER = /^[0-9A-F]./;
const Field = { name: 0, password: 10, privilege: 46, bootOption: 47, end: 256 } as const;
const TEXT_BYTES = 10;
const Privilege = { system: 0x80, locked: 0x40, fixedPassword: 0x20 } as const;
const MAX_PASSWORD = 6;

export interface Store {
  users: UserChange[];
  notices: string[];
  /** The folder that is its `$`. */
  firstDisc: string;
}

/** Takes the server's own files out of the folder, as they are not for stations to read. */
export function takeStore({ files, folders }: Folder): Store | undefined {
  const records = files.get(PASSWORD_FILE)?.bytes;
  const [firstDisc] = [...folders.keys()].filter((name) => DISC_FOLDER.test(name)).sort();
  const isStore = records && records.length % Field.end === 0 && /^[!-~][ -~]{9}$/.test(textAt(records, 0, TEXT_BYTES));
  if (!isStore || !/^\d/.test(firstDisc ?? "")) return undefined;
  for (const name of OWN_FILES) files.delete(name);
  const store: Store = { users: [], notices: [], firstDisc };
  for (let at = 0; at < records.length; at += Field.end) {
    const privilege = records[at + Field.privilege];
    if (privilege === 0) continue;
    const [name, password] = [Field.name, Field.password].map(
      (field) => textAt(records, at + field, TEXT_BYTES).split(/[ \0]/, 1)[0],
    );
    if (privilege & Privilege.locked) store.notices.push(`Left out the user ${printable(name)}, who is locked`);
    else if (password.length > MAX_PASSWORD || /[^!-~]/.test(password)) {
      store.notices.push(`Left out the user ${printable(name)}: a password here has up to ${MAX_PASSWORD} characters`);
    } else {
      const [system, limited] = [Privilege.system, Privilege.fixedPassword].map((bit) => (privilege & bit) !== 0);
      store.users.push({
        type: "user",
        name,
        password,
        system,
        limited,
        bootOption: records[at + Field.bootOption] & 3,
      });
    }
  }
  return store;
}
