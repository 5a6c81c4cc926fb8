import type { Lifetime } from "../../base/lifetime.ts";
import { isStorageKept, persistenceChanged } from "../../browser/persistence.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { isDirectory, type Path } from "../../fileserver/disc.ts";
import { button, type Given, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { DiscPanel } from "../parts/disc-panel.ts";
import { styleSheet } from "../theme.ts";
import { Catalogue } from "./catalogue.ts";
import { chosenIn } from "./chosen-files.ts";
import { deliveryOf, starterDelivery } from "./deliveries.ts";
import { downloadAs, downloadDisc, downloadOne, NOT_DOWNLOADED } from "./downloads.ts";
import filesCss from "./files.css?inline";
import { copyOrMove, makeDirectory, remove, rename } from "./housekeeping.ts";
import { upload } from "./upload.ts";

const TAG = "econet-files";
const KEPT = "This browser has promised to keep the disc.";
const NOT_KEPT = "This browser may clear the disc when space is short or after a long absence, so export a backup.";
const sheet = styleSheet(filesCss);

/** Browses the file server's disc, and moves files in and out. */
export class EconetFiles extends DiscPanel {
  private readonly catalogue = new Catalogue({
    open: (path) => {
      this.path = path;
      void this.refresh();
    },
    view: (source) =>
      this.jobs.run("It cannot be shown.", async (job) => (await import("./viewer.ts")).viewFile(job, source)),
    download: (source) => this.jobs.run(NOT_DOWNLOADED, (job) => downloadOne(job, source)),
    downloadAs: (sources) => this.jobs.run(NOT_DOWNLOADED, (job) => downloadAs(job, sources)),
    rename: (source) => this.change((job) => rename(job, source)),
    remove: (sources) => this.change((job) => remove(job, sources)),
    copy: (sources) => this.change((job) => copyOrMove(job, "copy", sources)),
    move: (sources) => this.change((job) => copyOrMove(job, "move", sources)),
  });
  private readonly keeping = h("p", { class: "muted" });
  private room = "";
  private path: Path = [];

  constructor() {
    super(sheet);
    this.contents.append(this.toolbar(), this.jobs.element, ...this.catalogue.elements, this.footer());
  }

  take(given: Given[]): void {
    const into = this.path;
    this.change(async (job) => upload(job, await deliveryOf(job, await chosenIn(given), into, this.definedStation)));
  }

  protected watch(servers: ServerClient, room: string, visit: Lifetime): void {
    if (room !== this.room) [this.room, this.path] = [room, []];
    visit.add(servers.discChanged.add(this.refresh));
    visit.add(persistenceChanged.add(this.refresh));
  }

  protected async showDisc({ disc, discStatus, isHosted }: ServerClient): Promise<void> {
    this.keeping.hidden = isHosted || discStatus !== "stored";
    setText(this.keeping, (await isStorageKept()) ? KEPT : NOT_KEPT);
    const { path } = this;
    const entry = await disc.find(path);
    if (entry && isDirectory(entry)) return this.catalogue.show(path, await disc.list(path));
    // It has been deleted or renamed.
    if (this.path === path) this.path = path.slice(0, -1);
    void this.refresh();
  }

  private toolbar(): HTMLElement {
    const files = this.picker("Upload files", { multiple: true });
    files[0].className = "primary";
    return h(
      "div",
      { class: "row" },
      ...files,
      ...this.picker("Upload a folder", { webkitdirectory: true }),
      button("New directory", () => this.change((job) => makeDirectory(job, this.path))),
    );
  }

  private footer(): HTMLElement {
    return h(
      "div",
      { class: "footer" },
      h("p", { class: "muted" }, "Drop disc images, tapes, zips, folders, BASIC as text or a backup here."),
      this.keeping,
      h(
        "div",
        { class: "row" },
        button("Export the disc", () => this.jobs.run(NOT_DOWNLOADED, (job) => downloadDisc(job, this.room))),
        button("Bring back Demos and Library", () =>
          this.change(async (job) => upload(job, await starterDelivery(job))),
        ),
      ),
    );
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetFiles);
