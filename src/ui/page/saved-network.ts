// Saving the page's network as a file, and opening one in its place.

import { counted, messageOf } from "../../base/text.ts";
import { DEFAULT_CLOCK_KHZ } from "../../board/line-clock.ts";
import { keepDownloads, watchSlowDownloads } from "../../browser/download.ts";
import { MAX_BESIDE, type Settings } from "../../browser/settings.ts";
import { checkSize, type OpenedNetwork } from "../../saved-network/file.ts";
import { fileButton } from "../controls.ts";
import { download, h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { fetchAhead } from "../station/saved-network/snapshot.ts";
import type { SetUp } from "./set-up.ts";
import type { PageStations } from "./stations.ts";

export const FILE_NAME = "network.zip";

/** For `snapshot` in the address. If the file cannot be opened, the first station says why. */
export async function addMachinesOfSnapshot(setUp: SetUp, status: Element): Promise<void> {
  if (setUp.shared["reset-after"]) keepDownloads();
  const stopWatching = watchSlowDownloads((line) => (status.textContent = line));
  const network = await fetchAhead(setUp.shared.snapshot.trim()).catch(() => null);
  stopWatching();
  if (network) Object.assign(setUp, withMachinesOf(network, setUp));
}

/** The set-up says what each machine is, so that the page's controls do, and so that one restarts as it was. */
function withMachinesOf({ stations, notices }: OpenedNetwork, { shared, machines }: SetUp): SetUp {
  const shown = stations.slice(0, MAX_BESIDE + 1).map(({ machine }) => machine);
  if (shown.length < stations.length)
    notices.push(
      `The saved network has ${stations.length} machines, and a page has room for the first ${shown.length}.`,
    );
  const saved = shown.map(({ station, model, tube }, index): Settings => {
    const own = Object.entries(machines[index] ?? {}).filter(([name]) => !["model", "tube"].includes(name));
    return {
      ...Object.fromEntries(own),
      station: `${station}`,
      ...(model !== "B" && { model }),
      ...(tube && { tube: "1" }),
    };
  });
  const clock = shown[0]?.clock ?? DEFAULT_CLOCK_KHZ;
  return {
    shared: { ...(clock !== DEFAULT_CLOCK_KHZ && { clock: `${clock}` }), ...shared },
    machines: [...saved, ...machines.slice(saved.length)],
  };
}

/** A file that is refused leaves the page as it was. */
export async function openNetworkFile(page: PageStations, file: File): Promise<void> {
  const snapshot = URL.createObjectURL(file);
  try {
    checkSize(file.size);
    const network = await fetchAhead(snapshot);
    page.visit(withMachinesOf(network, { shared: { snapshot }, machines: [{}] }));
  } catch (error) {
    URL.revokeObjectURL(snapshot);
    const reason = messageOf((error as Error).name === "SettingError" ? (error as Error).cause : error);
    page.current.advised.emit({ text: `${file.name} was not opened. ${reason}.` });
  }
}

/** What a file saved now would hold, a line for each kind of thing. */
export function contentsOfFile(page: PageStations): string[] {
  const running = page.machines.filter(({ state }) => state === "running");
  const server = page.watch.fileServer;
  const numbers = running.map(({ element }) => element.station).join(", ");
  return [
    `This page's ${counted(running.length, "machine")} (${numbers}): all the memory, with whatever has been typed, and any floppies and ROMs that you added.`,
    server && !server.remote
      ? "The servers: everybody's files and printouts, who is logged on, and the users with their passwords."
      : "No file server, since this browser is not running one. It will open with a new one.",
  ];
}

export function showSaveDialog(page: PageStations): void {
  const open = fileButton("Open a saved network…", ([file]) => {
    open[0].closest("dialog")!.close();
    void openNetworkFile(page, file);
  });
  void ask(document, {
    title: "Save the network",
    body: [
      h("p", {}, "One file holds this instant, for anybody who has it to read:"),
      h("ul", {}, ...contentsOfFile(page).map((line) => h("li", {}, line))),
      h(
        "p",
        { class: "muted" },
        "Machines in other tabs are left out. Drop the file on this page to carry on from it.",
      ),
      h("p", {}, ...open),
    ],
    answers: { save: "Save" },
    check: async () => download(FILE_NAME, await saveFrom(page), "application/zip"),
  });
}

export function saveFrom({ machines }: PageStations): Promise<Uint8Array> {
  return (machines.find(({ state }) => state === "running") ?? machines[0]).element.saveNetwork();
}
