import { wallClock } from "../base/clock.ts";
import { MemoryStore } from "../fileserver/storage/store.ts";
import { NETWORK_PATH, OWNER_PARAMETER } from "../hosted/addresses.ts";
import { HostedNetwork } from "../hosted/network.ts";
import type { SiteFiles } from "../node/acorn-files.ts";
import { openDataFolder } from "../node/data-folder/data-folder.ts";
import { SnapshotStore } from "../node/data-folder/snapshots.ts";
import { starterFilesIn } from "../node/starter-files.ts";
import { randomToken } from "../wire/link/admission.ts";
import type { MemoryBus } from "../wire/memory-wire.ts";
import type { HostingSettings } from "./command-line.ts";
import { type Log, notAgainWithin, onceEach } from "./log.ts";
import { NetworkRoutes } from "./network-routes.ts";
import type { ServerPart } from "./server-part.ts";

const REPEAT_TROUBLE_MS = 60_000;
const NOT_KEPT = "The server was started without --data";

const PROTECTED = "The network is protected: only the owner can view, notify or take over another computer.";
const TRUSTING = "Everybody is trusted: a guest could take over a station and work as SYST. --protect on ends that.";
const AT_STAKE =
  "The network is open, so a guest could read a password from another station and use it. --protect on stops that.";

export interface HostingOptions extends HostingSettings {
  /** As given to `--host`. */
  host: string;
  bus: MemoryBus;
  site: SiteFiles;
  log: Log;
}

export interface HostingPart extends ServerPart {
  /** What to print once the site is up at `address`. */
  describe(address: string): string[];
}

/** Stores the owner's choice, if one was made. Gives what to say of how things stand, if anything. */
async function applyProtection({ owner, servers, volume }: HostedNetwork, protect?: boolean): Promise<string> {
  if (protect !== undefined) await owner.setProtected(protect);
  if ((await servers.supervisor?.guarding()) === "trusting") {
    if (!protect) return TRUSTING;
    await owner.setGuarding("private");
  }
  if (await owner.isProtected()) return PROTECTED;
  return (await volume.users()).some(({ password }) => password) ? AT_STAKE : "";
}

/** The hosted network, as a service on the site's port. Rejects with a message that is fit to print. */
export async function hostingPart(options: HostingOptions): Promise<HostingPart> {
  const { data, files, password, url, bus, site, log } = options;
  const followed = files
    ? await (await import("../node/followed-files.ts")).FollowedFiles.open(files, data ? [data] : [], log)
    : null;
  const folder = data ? await openDataFolder(data) : null;
  folder?.store.trouble.add(notAgainWithin(REPEAT_TROUBLE_MS, log));
  const store = new SnapshotStore(folder?.store ?? new MemoryStore());
  const ownerSecret = folder?.ownerSecret ?? randomToken();
  const contents = async (): Promise<ReturnType<typeof starterFilesIn>> => starterFilesIn(site);
  const trouble = folder ? null : NOT_KEPT;
  const network = await HostedNetwork.start({ bus, clock: wallClock, store, trouble, contents }).catch(
    async (cause: Error) => {
      await folder?.close();
      throw new Error(`Cannot start the file server: ${cause.message}.`, { cause });
    },
  );
  network.servers.faulted.add(onceEach(log));
  const protection = await applyProtection(network, options.protect);
  await followed?.follow(network.volume);
  const routes = new NetworkRoutes({ ...options, network, store, ownerSecret });
  if (folder) routes.openTo(folder.lock.server);

  return {
    info: { network: NETWORK_PATH },
    request: (request, response) => routes.request(request, response),
    upgrade: (request, socket, head) => routes.upgrade(request, socket, head),
    describe: (address) => [
      `The owner's link is ${url?.href ?? address}#${OWNER_PARAMETER}=${ownerSecret}`,
      "Keep it secret: it gives every file, every user and the monitor.",
      data
        ? `The disc is kept in ${data}.`
        : "The disc is not kept: all changes are lost when this stops. --data keeps them.",
      ...(protection ? [protection] : []),
      ...(files ? [`${files} is in $, and is followed as it changes.`] : []),
      `Every browser that opens the Econet is a station${password ? ", once it has given the password" : ""}. Ctrl+C stops the server.`,
    ],
    async close() {
      followed?.stop();
      await network.close();
      routes.close();
      await store.idle();
      await folder?.close();
    },
  };
}
