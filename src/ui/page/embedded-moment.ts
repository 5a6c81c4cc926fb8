// The part of the Embed dialog that brings what no address can name: floppies, files and memory.

import { messageOf } from "../../base/text.ts";
import { DISC_SETTINGS } from "../../machine/drives.ts";
import { button, checkbox, field } from "../controls.ts";
import { download, h } from "../dom.ts";
import { powers } from "../station/power.ts";
import { contentsOfFile, FILE_NAME, saveFrom } from "./saved-network.ts";
import type { SetUp } from "./set-up.ts";
import { fromSnapshot } from "./snippets.ts";
import type { PageStations } from "./stations.ts";

const LABEL = "Start from this moment";

export class EmbeddedMoment {
  readonly element: HTMLElement;
  private saved: { bytes: Uint8Array; url: string; stations: number[] } | undefined;
  private readonly tick = checkbox(LABEL, () => void this.follow());
  private readonly details = h("div", { class: "notice embed-moment", role: "status" });
  private readonly address = h("input", { value: new URL(FILE_NAME, location.href).href, spellcheck: "false" });

  constructor(
    private readonly page: PageStations,
    private readonly changed: () => void,
    addressChanged: () => void,
  ) {
    this.element = h("div", {}, this.tick.label, this.details);
    this.address.oninput = addressChanged;
    // A file that was dropped on the page has no address of its own.
    this.tick.input.checked = this.tick.input.disabled = page.isVisiting;
    if (page.isVisiting) void this.follow();
    else this.sayWhatStays();
  }

  get previewed(): SetUp {
    return this.saved ? fromSnapshot(this.page.setUp, this.saved.url, this.saved.stations) : this.page.setUp;
  }

  get published(): SetUp {
    const { setUp, machines } = this.page;
    const stations = this.saved?.stations ?? machines.map(({ element }) => element.station);
    return this.tick.input.checked ? fromSnapshot(setUp, this.address.value.trim() || FILE_NAME, stations) : setUp;
  }

  close(): void {
    if (this.saved) URL.revokeObjectURL(this.saved.url);
    this.saved = undefined;
  }

  private async follow(): Promise<void> {
    this.close();
    if (!this.tick.input.checked) return (this.sayWhatStays(), this.changed());
    this.details.replaceChildren("Saving the network…");
    try {
      const bytes = await saveFrom(this.page);
      if (!this.tick.input.checked || !this.element.isConnected || this.saved) return;
      const stations = this.page.machines.map(({ element }) => element.station);
      this.saved = { bytes, stations, url: URL.createObjectURL(new Blob([bytes as BlobPart])) };
      this.details.replaceChildren(
        h("p", {}, "Put this file on the web, where anybody can read all that it holds:"),
        h("ul", {}, ...contentsOfFile(this.page).map((line) => h("li", {}, line))),
        h(
          "div",
          { class: "row" },
          button(`Download ${FILE_NAME}`, () => download(FILE_NAME, bytes, "application/zip")),
          field("Its address", this.address),
        ),
      );
    } catch (error) {
      this.tick.input.checked = this.page.isVisiting;
      this.details.replaceChildren(`The network was not saved: ${messageOf(error)}`);
    }
    this.changed();
  }

  private sayWhatStays(): void {
    const floppies = this.page.machines.flatMap(({ element, settings }) => {
      const inDrives = powers.get(element)?.session?.machine?.drives.floppies ?? [];
      return inDrives.flatMap((floppy, drive) =>
        floppy && !(DISC_SETTINGS[drive] in settings) ? floppy.image.name : [],
      );
    });
    const things = [...floppies.map((name) => `floppy ${name}`), "files on the server"].join(", your ");
    this.details.replaceChildren(`Your ${things} and what is in memory stay behind. To bring them, tick “${LABEL}”.`);
  }
}
