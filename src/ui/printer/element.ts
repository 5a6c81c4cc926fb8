import { formatAddress } from "../../econet/address.ts";
import type { Lifetime } from "../../base/lifetime.ts";
import type { Printout } from "../../printserver/printout.ts";
import { h } from "../dom.ts";
import type { Outcome, PanelJob } from "../parts/jobs.ts";
import { ServerPanel } from "../server-panel.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { styleSheet } from "../theme.ts";
import printerCss from "./printer.css?inline";
import { Sheet } from "./sheet.ts";

const TAG = "econet-printer";
const ABSENT = "No tab of this browser is running the print server. Printouts appear wherever it runs.";
const sheet = styleSheet(printerCss);

async function discard({ servers: { tray }, offerUndo }: PanelJob, printout: Printout): Promise<Outcome> {
  await tray.removePrintout(printout.id);
  let isInTray = false;
  offerUndo({
    noun: "discarding",
    async undo() {
      if (isInTray) await tray.removePrintout(printout.id);
      else if (!(await tray.restorePrintout(printout))) return { changed: false, notices: ["The tray is full"] };
      isInTray = !isInTray;
      return { changed: true, notices: [] };
    },
  });
  return { summary: `Discarded a printout from station ${formatAddress(printout.station)}.` };
}

/** Shows what stations have sent to the print server, newest first. */
export class EconetPrinter extends ServerPanel {
  private readonly status = h("p", { class: "notice", role: "status" });
  private readonly arrivals = h("p", { class: "visually-hidden", role: "status" });
  private readonly empty = h(
    "div",
    { hidden: true },
    h("p", {}, "Nothing has been printed. To print a program, type this at a station:"),
    h("pre", { class: "typing" }, "VDU 2\nLIST\nVDU 3"),
  );
  private readonly tray = h("div", { class: "tray" });
  private readonly panel = h(
    "div",
    { class: "printer", tabindex: -1 },
    this.status,
    this.jobs.element,
    this.arrivals,
    this.empty,
    this.tray,
  );
  private readonly sheets = new Map<string, Sheet>();

  constructor() {
    super(sheet);
    this.shadowRoot!.append(this.panel);
  }

  protected watch(servers: ServerClient, _room: string, visit: Lifetime): void {
    visit.add(servers.printoutsChanged.add(this.refresh));
  }

  protected async show(servers: ServerClient): Promise<void> {
    const printouts = await servers.printouts();
    const isAbsent = servers.discStatus === "absent" && printouts.length === 0;
    this.showPrintouts(printouts);
    this.empty.hidden = isAbsent || printouts.length > 0;
    this.status.textContent = !isAbsent ? "" : servers.isHosted ? servers.absence : ABSENT;
  }

  private showPrintouts(printouts: Printout[]): void {
    for (const [id, { element }] of this.sheets) {
      if (printouts.some((printout) => printout.id === id)) continue;
      if (element.matches(":focus-within")) this.panel.focus();
      element.remove();
      this.sheets.delete(id);
    }
    for (const [index, printout] of printouts.entries()) {
      const known = this.sheets.get(printout.id);
      if (known) known.update(printout);
      else this.add(printout, index === printouts.length - 1, this.sheets.get(printouts[index - 1]?.id));
    }
  }

  /** It goes above the one that is `older`. Only the newest is open to begin with. */
  private add(printout: Printout, isNewest: boolean, older?: Sheet): void {
    const added = new Sheet(printout, (whole) => this.jobs.run("It is still there.", (job) => discard(job, whole)));
    added.element.open = isNewest;
    this.sheets.set(printout.id, added);
    this.tray.insertBefore(added.element, older?.element ?? null);
    this.arrivals.textContent = `Printout ${this.sheets.size}, from station ${formatAddress(printout.station)}`;
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetPrinter);
