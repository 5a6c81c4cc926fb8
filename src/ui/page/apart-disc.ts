// The disc of a link that runs apart lasts only as long as the page, so what is saved on it is offered as a zip.

import { sleep, wallClock } from "../../base/clock.ts";
import { Lifetime } from "../../base/lifetime.ts";
import { messageOf } from "../../base/text.ts";
import { connectServers, type ServerClient } from "../../browser/servers/client.ts";
import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { ANNOUNCE_CHANGES_MS } from "../../servers/owner-api.ts";
import { button } from "../controls.ts";
import { download, h } from "../dom.ts";
import type { TemporaryWork } from "../link-question.ts";
import type { EconetStation } from "../station/econet-station.ts";

const ZIP_NAME = "econet-link.zip";

export class ApartDisc implements TemporaryWork {
  readonly control = button("Download what is saved", () => this.download().catch((error) => this.fail(error)));
  private watching: Lifetime | undefined;
  private servers: ServerClient | undefined;

  constructor(private readonly station: EconetStation) {
    this.control.hidden = true;
    // By then the link has put its own files there.
    const follow = (): void => void station.ready.then(() => this.follow()).catch(() => {});
    follow();
    openedUrl.changed.add(follow);
    station.addEventListener("econet-ready", follow);
  }

  async mayLeave(): Promise<boolean> {
    if (this.control.hidden) return true;
    const { ask } = await import("../parts/ask.ts");
    const answer = await ask(document, {
      title: "Keep what has been saved?",
      body: [h("p", {}, "It is on this link's own disc, which will go. The Files panel can put a download on yours.")],
      answers: { keep: "Download it", lose: "Go on without it" },
      check: (answer) => answer === "keep" && this.download(),
    });
    return answer !== null;
  }

  private async follow(): Promise<void> {
    if (openedUrl.isApart === !!this.servers) return;
    this.watching?.end();
    this.servers = undefined;
    this.control.hidden = true;
    if (!openedUrl.isApart) return;
    const { signal } = (this.watching = new Lifetime());
    const servers = (this.servers = connectServers(this.station.roomName));
    this.watching.add(() => servers.release());
    addEventListener("beforeunload", (event) => this.control.hidden || event.preventDefault(), { signal });
    // The first use of a disc gives it the starter files, which are nobody's work.
    await servers.disc.users();
    await sleep(wallClock, 2 * ANNOUNCE_CHANGES_MS);
    await servers.learnStatus();
    servers.discChanged.add(() => (this.control.hidden = false));
  }

  private async download(): Promise<void> {
    const [{ exportDisc }, { intoBlob }] = await Promise.all([
      import("../../fileserver/export/export.ts"),
      import("../files/downloads.ts"),
    ]);
    download(ZIP_NAME, await intoBlob(exportDisc(this.servers!.disc)), "application/zip");
    this.control.hidden = true;
  }

  private async fail(error: unknown): Promise<void> {
    const { ask } = await import("../parts/ask.ts");
    await ask(document, { title: "Nothing was downloaded", body: [h("p", {}, messageOf(error))], dismissal: "OK" });
  }
}
