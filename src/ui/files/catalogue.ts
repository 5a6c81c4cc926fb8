import { hexDigits } from "../../base/hex.ts";
import { unpackDate } from "../../formats/date.ts";
import { type Entry, formatAccess, formatPath, isDirectory, type Path } from "../../fileserver/disc.ts";
import type { Source } from "../../fileserver/edits/merge.ts";
import { h } from "../dom.ts";
import { type Column, icon, iconButton, SelectionTable } from "../parts/selection-table.ts";

export interface CatalogueActions {
  open(path: Path): void;
  view(source: Source): void;
  download(source: Source): void;
  rename(source: Source): void;
  remove(sources: Source[]): void;
  copy(sources: Source[]): void;
  move(sources: Source[]): void;
  downloadAs(sources: Source[]): void;
}

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export function formatDate(date: number): string {
  const { year, month, day } = unpackDate(date);
  return day > 0 && MONTHS[month - 1] ? `${day} ${MONTHS[month - 1]} ${year}` : "";
}

/** One directory: the way down to it, and a table of what it holds. */
export class Catalogue {
  private readonly trail = h("nav", { class: "trail mono", "aria-label": "Directory", tabindex: -1 });
  private readonly empty = h("p", { class: "muted" }, "This directory is empty.");
  private readonly listing: SelectionTable<Entry>;
  readonly elements: HTMLElement[];
  private path: Path | null = null;

  constructor(private readonly actions: CatalogueActions) {
    const onTicked = (act: (sources: Source[]) => void) => (entries: Entry[]) => act(entries.map(this.sourceOf));
    this.listing = new SelectionTable({
      columns: this.columns(),
      actions: {
        "Copy…": onTicked(actions.copy),
        "Move…": onTicked(actions.move),
        "Download…": onTicked(actions.downloadAs),
        "Delete…": onTicked(actions.remove),
      },
      fallback: this.trail,
    });
    this.elements = [this.trail, this.listing.element, this.empty];
  }

  show(path: Path, entries: readonly Entry[]): void {
    const moved = !this.path || formatPath(path) !== formatPath(this.path);
    if (moved) this.enter(path);
    this.listing.show(entries, moved);
    this.empty.hidden = entries.length > 0;
  }

  private enter(path: Path): void {
    this.path = path;
    this.listing.table.ariaLabel = `Catalogue of ${formatPath(path)}`;
    if (this.trail.matches(":focus-within")) this.trail.focus();
    const steps = ["$", ...path].map((name, depth) =>
      depth === path.length
        ? h("strong", { "aria-current": "location" }, name)
        : h("button", { class: "link", onclick: () => this.actions.open(path.slice(0, depth)) }, name),
    );
    this.trail.replaceChildren(...steps.flatMap((step, depth) => (depth > 0 ? [".", step] : [step])));
  }

  private readonly sourceOf = (entry: Entry): Source => ({ path: [...this.path!, entry.name], entry });

  private columns(): Column<Entry>[] {
    const { actions, sourceOf } = this;
    const ofFile = (text: (entry: Entry) => string) => (entry: Entry) => !isDirectory(entry) && text(entry);
    const opener = (entry: Entry): HTMLElement => {
      const kind = isDirectory(entry) ? "directory" : "file";
      const onclick = (): void =>
        kind === "file" ? actions.view(sourceOf(entry)) : actions.open(sourceOf(entry).path);
      return h("button", { class: `link ${kind}`, "data-does": "Open", onclick }, icon(kind), entry.name);
    };
    const buttons = (entry: Entry): HTMLElement[] => [
      iconButton("Download", "download", entry.name, () => actions.download(sourceOf(entry))),
      iconButton("Rename", "pencil", entry.name, () => actions.rename(sourceOf(entry))),
      iconButton("Delete", "bin", entry.name, () => actions.remove([sourceOf(entry)])),
    ];
    return [
      { heading: "Name", className: "mono name", cell: opener },
      { heading: "Access", className: "mono access", cell: ({ access }) => formatAccess(access) },
      {
        heading: "Bytes",
        className: "mono number length",
        cell: ofFile(({ length }) => length.toLocaleString("en-GB")),
      },
      {
        heading: "Load, Exec",
        className: "mono address",
        cell: ofFile(({ load, exec }) => `${hexDigits(load, 8)} ${hexDigits(exec, 8)}`),
      },
      { heading: "Date", className: "date", cell: ({ date }) => formatDate(date) },
      { heading: "Actions", className: "actions", cell: buttons },
    ];
  }
}
