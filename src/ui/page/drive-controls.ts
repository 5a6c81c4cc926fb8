// A station's two drives, and the floppies that the browser has kept.

import { messageOf } from "../../base/text.ts";
import type { Drive } from "../../browser/floppies/drive.ts";
import type { StoredImage } from "../../browser/floppies/store.ts";
import { DRIVES } from "../../machine/drives.ts";
import { button, fileButton, setText } from "../controls.ts";
import { download, h } from "../dom.ts";
import { type Advice, adviceOn, insertFile } from "../station/own-files.ts";
import type { PageStation } from "./page-station.ts";

const DISC_FILES = ".ssd,.dsd,.adf,.adl,.adm,.ads,.hfe,.img,.zip,.gz";

type Action = (drive: Drive) => unknown;

export function driveControls(
  machine: PageStation,
  advise: (advice: Advice) => void,
): { element: HTMLElement; draw(): void } {
  const { element: station } = machine;
  const keptList = h("div");
  const kept = h("details", { hidden: true }, h("summary", {}, "Kept floppies"), keptList);

  const act = (number: number, action: Action) => async (): Promise<void> => {
    try {
      await action(await station.drive(number));
    } catch (error) {
      advise({ text: messageOf(error) });
    }
    draw();
  };
  const replacing = (number: number, action: Action): (() => Promise<void>) =>
    act(number, async (drive) => {
      await action(drive);
      advise(adviceOn(station, drive));
    });

  const rows = DRIVES.map((number) => {
    const name = h("span", { class: "contents" });
    const insert = fileButton(
      number === 0 ? "Insert a disc…" : "Insert…",
      async ([file]) => advise(await insertFile(station, file, number)),
      { accept: DISC_FILES },
    );
    const blanks = (["DFS", "ADFS"] as const).map((kind) =>
      button(
        `Blank ${kind}`,
        replacing(number, (drive) => drive.insertBlank(kind)),
      ),
    );
    const save = button(
      "Download",
      act(number, (drive) => downloadImage(drive.image())),
    );
    const eject = button(
      "Eject",
      replacing(number, (drive) => drive.eject()),
    );
    const revert = button(
      "Put back as it came",
      replacing(number, async (drive) => (await mayLose(drive.contents?.name, "Put it back")) && drive.revert()),
    );
    const label = `Drive ${number}`;
    const element = h(
      "div",
      { class: "row", role: "group", "aria-label": label },
      h("strong", {}, label),
      name,
      ...insert,
      ...blanks,
      save,
      eject,
      revert,
    );
    function show({ contents }: Drive): void {
      setText(name, contents ? `${contents.name}${contents.changed ? " (changed)" : ""}` : "empty");
      save.hidden = eject.hidden = !contents;
      revert.hidden = !contents?.changed;
    }
    return { element, show };
  });

  function keptRow(image: StoredImage): HTMLElement {
    const { id, name, savedMs } = image;
    const saved = new Date(savedMs).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    const summary = h("span");
    import("./floppy-summary.ts")
      .then(async ({ floppySummary }) => setText(summary, await floppySummary(image)))
      .catch(() => setText(summary, "Its catalogue cannot be read"));
    return h(
      "div",
      { class: "row", role: "group", "aria-label": `${name}, saved ${saved}` },
      h("span", { class: "contents" }, name, " ", h("span", { class: "muted" }, saved), h("br"), summary),
      ...DRIVES.map((number) =>
        button(
          `To drive ${number}`,
          replacing(number, (drive) => drive.insertKept(id)),
        ),
      ),
      button("Download", () => downloadImage(image)),
      button(
        "Delete",
        act(0, async (drive) => (await mayLose(name, "Delete it")) && drive.deleteKept(id)),
      ),
    );
  }

  async function refresh(): Promise<void> {
    const drives = await Promise.all(DRIVES.map((number) => station.drive(number)));
    drives.forEach((drive, number) => rows[number].show(drive));
    const others = (await drives[0].keptFloppies()).filter(({ id }) => !drives.some(({ keptId }) => keptId === id));
    const ids = others.map(({ id }) => id).join();
    if (keptList.dataset.ids !== ids) keptList.replaceChildren(...others.map(keptRow));
    keptList.dataset.ids = ids;
    kept.hidden = others.length === 0;
  }

  /** A station that is not running has nothing to show, and says why itself. */
  function draw(): void {
    refresh().catch(() => {});
  }

  return { element: h("div", { class: "drives" }, ...rows.map(({ element }) => element), kept), draw };
}

function downloadImage(image: { name: string; bytes: Uint8Array } | null): void {
  if (image) download(image.name, image.bytes);
}

async function mayLose(name: string | undefined, action: string): Promise<boolean> {
  const { ask } = await import("../parts/ask.ts");
  const body = [h("p", {}, `All that has been saved on ${name} will be lost.`)];
  return (await ask(document, { title: `${action}?`, body, answers: { yes: action }, destroys: true })) !== null;
}
