// `backup` and `restore`, which use the data folder itself or, if a server has it, ask that server.

import { existsSync, openAsBlob } from "node:fs";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { WebSocket } from "ws";
import { wallClock } from "../base/clock.ts";
import { Lifetime } from "../base/lifetime.ts";
import { counted } from "../base/text.ts";
import { type Disc, DiscError } from "../fileserver/disc.ts";
import { restoreBackup } from "../fileserver/edits/restore.ts";
import { addFirstContents, addFirstUsers } from "../fileserver/first-run.ts";
import { exportDisc } from "../fileserver/export/export.ts";
import { Volume } from "../fileserver/storage/volume.ts";
import type { Supervisor } from "../fileserver/supervisor.ts";
import { NetworkRoute, NETWORK_PATH } from "../hosted/addresses.ts";
import { CallSocket } from "../hosted/call-socket.ts";
import {
  FolderInUseError,
  openDataFolder,
  readOwnerSecret,
  SECRET_NAME,
  STORE_NAME,
} from "../node/data-folder/data-folder.ts";
import { dialHolder } from "../node/data-folder/folder-lock.ts";
import { explainFileError } from "../node/file-errors.ts";
import { discOf, ownerAt } from "../servers/owner-api.ts";
import type { BackupCommand, RestoreCommand } from "./command-line.ts";
import type { Log } from "./log.ts";

/** `server` is given if one is running. */
type Work = (disc: Disc, server?: Supervisor) => Promise<void>;

const ENDINGS = {
  lost: "has stopped, or is not a server",
  refused: "has another owner's secret. Restart it",
  version: "is of another version. Restart it",
};

async function throughServer(data: string, route: NetworkRoute, work: Work): Promise<void> {
  const [connection, secret] = [await dialHolder(data), await readOwnerSecret(data)];
  const failure = (ending: keyof typeof ENDINGS): Error =>
    new Error(`the command that is using ${data} ${ENDINGS[ending]}`);
  if (!connection) throw failure("lost");
  const channel = new WebSocket(`ws://localhost/${NETWORK_PATH}${route}`, { createConnection: () => connection });
  await new Promise<void>((resolve, reject) => {
    const socket = CallSocket.enter(channel, wallClock, secret ?? "", () => {
      const owner = ownerAt(socket);
      void work(discOf(owner), owner)
        .then(resolve, reject)
        .finally(() => socket.close());
    });
    socket.ended.add((ending) => reject(failure(ending)));
  });
}

async function withDisc(data: string, route: NetworkRoute, log: Log, work: Work): Promise<void> {
  const folder = await openDataFolder(data).catch((error: unknown) =>
    error instanceof FolderInUseError ? null : Promise.reject(error),
  );
  if (!folder) return throughServer(data, route, work);
  folder.store.trouble.add(log);
  await work(new Volume(folder.store)).finally(folder.close);
}

function failingAs(what: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(`${what}: ${explainFileError(cause).replace(/\.$/, "")}.`, { cause });
  };
}

async function isPartOf(data: string, file: string): Promise<boolean> {
  const isNamed = [STORE_NAME, SECRET_NAME].some((name) => basename(file).toLowerCase().startsWith(name));
  return isNamed && (await realpath(dirname(file)).catch(() => null)) === (await realpath(data));
}

/** An earlier file of that name is replaced only by a whole backup. If the lifetime ends first, nothing is left. */
export async function backUp(
  { data, file }: BackupCommand,
  log: Log,
  lifetime: Lifetime = new Lifetime(),
): Promise<void> {
  if (!existsSync(join(data, STORE_NAME)))
    throw new Error(`${data} holds no disc. Name the folder that serve --data uses.`);
  if (await isPartOf(data, file)) throw new Error(`Cannot back up to ${file}: the disc itself needs that name.`);
  const draft = `${file}.${process.pid}.part`;
  const write = async (disc: Disc): Promise<void> => {
    // It holds the users' passwords.
    const output = (await open(draft, "w", 0o600)).createWriteStream({ flush: true });
    await lifetime.during(pipeline(exportDisc(disc), output, { signal: lifetime.signal }));
  };
  await withDisc(data, NetworkRoute.snapshot, log, write)
    .then(() => rename(draft, file))
    .catch(failingAs(`Cannot back up to ${file}`))
    .finally(() => rm(draft, { force: true }));
  log(`The disc and its users are in ${file}, which has ${counted((await stat(file)).size, "byte")}.`);
}

export async function restore({ data, file, mode }: RestoreCommand, log: Log): Promise<void> {
  const found = await stat(file).catch(failingAs(`Cannot read ${file}`));
  if (!found.isFile()) throw new Error(`Cannot read ${file}: it is not a file.`);
  const put = async (disc: Disc): Promise<void> => {
    const restored = await restoreBackup(disc, await openAsBlob(file), { mode: mode ?? "whole" });
    const { files, directories, users, notices } = restored;
    for (const notice of notices) log(`${notice}.`);
    const amounts = [counted(files, "file"), counted(directories, "directory", "directories")].join(", ");
    log(`Restored ${amounts} and ${counted(users, "user")} to ${data}.`);
  };
  await withDisc(data, NetworkRoute.calls, log, async (disc, server) => {
    let isNew = false;
    await addFirstUsers(disc);
    // On a new disc the backup takes the place of the starter files.
    await addFirstContents(disc, async () => {
      isNew = true;
      await put(disc);
      return [];
    });
    if (isNew) return;
    if (mode === "merge") return put(disc);
    if (mode === "whole") {
      // Only a backup that has proved good logs anybody off.
      return put(disc).catch(async (error: unknown) => {
        if (!server || !(error instanceof DiscError) || error.code !== "alreadyOpen") throw error;
        for (const { address } of await server.logons()) await server.logOff(address);
        log("Everybody has been logged off.");
        await put(disc);
      });
    }
    const choices = "Add --replace to delete all that is on it, or --merge to keep what the backup does not have";
    throw new Error(`${data} already has a disc. ${choices}`);
  }).catch(failingAs(`Cannot restore ${file}`));
}
