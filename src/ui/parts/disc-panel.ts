import type { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { sweepWorkspaces } from "../../fileserver/edits/workspace.ts";
import { fileButton, type Given, setText, takeDrops } from "../controls.ts";
import { type Attributes, h } from "../dom.ts";
import { ServerPanel } from "../server-panel.ts";
import { type PanelJob, type Outcome, UNCHANGED } from "./jobs.ts";

const ABSENT =
  "No tab of this browser is running the file server, so there is no disc to show. Stations can still use *CAT.";

function statusOf({ discStatus, storageTrouble, isHosted, absence }: ServerClient): string {
  if (discStatus === "absent") return isHosted ? absence : ABSENT;
  const when = isHosted ? "it stops" : "its tab closes";
  return discStatus === "memory"
    ? `${storageTrouble}, so the disc will be lost when ${when}. Export it to keep it.`
    : "";
}

/** A panel in which the disc's owner looks at it and changes it. */
export abstract class DiscPanel extends ServerPanel {
  /** Hidden while there is no disc. */
  protected readonly contents = h("div", { class: "contents", hidden: true });
  private readonly status = h("p", { class: "notice", role: "status" });

  constructor(...ownSheets: CSSStyleSheet[]) {
    super(...ownSheets);
    const root = this.shadowRoot!;
    root.append(this.status, this.contents);
    const hover = (isOver: boolean): unknown =>
      this.contents.classList.toggle("dropping", isOver && !root.querySelector("dialog"));
    takeDrops(this, (dropped) => this.contents.hidden || this.take(dropped), hover);
  }

  /** Takes what the user has dropped or picked. */
  abstract take(given: Given[]): void;

  protected abstract showDisc(servers: ServerClient): Promise<void>;

  protected override enter(room: string, visit: Lifetime): void {
    super.enter(room, visit);
    // If there is no disc there is nothing to sweep, and `show` says why.
    sweepWorkspaces(this.servers!.disc, Date.now()).catch(() => {});
  }

  protected async show(servers: ServerClient): Promise<void> {
    let status = statusOf(servers);
    this.contents.hidden = servers.discStatus === "absent";
    try {
      if (!this.contents.hidden) await this.showDisc(servers);
    } catch (error) {
      status = `The disc cannot be read: ${messageOf(error)}`;
    }
    setText(this.status, status);
  }

  protected picker(label: string, picking: Attributes): [HTMLButtonElement, HTMLInputElement] {
    return fileButton(label, (files) => this.take(files.map((file) => ({ file }))), picking);
  }

  protected change(work: (job: PanelJob) => Promise<Outcome | null>): void {
    this.jobs.run(UNCHANGED, work);
  }
}
