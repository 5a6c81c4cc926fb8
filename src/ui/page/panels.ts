// The drawers under the network. A panel's code is fetched when it is first opened, and it exists only while open.

import { messageOf } from "../../base/text.ts";
import { watchLeading } from "../../browser/class/leading.ts";
import type { PageSettings } from "../../browser/settings.ts";
import { PRINT_SERVER_STATION } from "../../econet/address.ts";
import { Step } from "../../econet/frame.ts";
import { button, field, type Given, onlyIfChanged, options, takeDrops } from "../controls.ts";
import { h } from "../dom.ts";
import type { DiscPanel } from "../parts/disc-panel.ts";
import type { PageStations } from "./stations.ts";

interface DrawerOptions {
  title: string;
  purpose: string;
  tag: string;
  load(): Promise<unknown>;
  /** It is a `DiscPanel`, which should also get what is dropped on its heading or its button. */
  takesFiles?: boolean;
}

export class Drawer {
  readonly element: HTMLDetailsElement;
  /** Opens and closes it from the masthead. */
  readonly shortcut: HTMLButtonElement;
  private readonly summary: HTMLElement;
  private readonly body = h("div");
  private readonly attributes = new Map<string, string>();
  private panel: HTMLElement | null = null;
  /** Whether it has just been opened or closed for the visitor, who should see it. */
  private sought = false;

  constructor(private readonly options: DrawerOptions) {
    this.shortcut = button(options.title, () => (this.element.open ? (this.element.open = false) : this.reveal()));
    this.shortcut.ariaExpanded = "false";
    this.summary = h("summary", {}, h("h2", {}, options.title), " ", h("span", { class: "muted" }, options.purpose));
    this.summary.onclick = () => void (this.sought = true);
    this.element = h("details", { class: "card drawer", ontoggle: () => this.toggled() }, this.summary, this.body);
    if (options.takesFiles) for (const target of [this.element, this.shortcut]) takeDrops(target, this.take);
  }

  private readonly take = async (dropped: Given[]): Promise<void> => {
    this.element.open = true;
    await this.fill();
    (this.panel as DiscPanel | null)?.take(dropped);
  };

  /** Opens it in sight, and leaves the keys where they are. */
  show(): void {
    this.element.open = this.sought = true;
  }

  private reveal(): void {
    this.show();
    this.summary.focus({ preventScroll: true });
  }

  /** Sets an attribute of the panel, now and whenever it is opened. */
  set(name: string, value: string): void {
    if (this.attributes.get(name) === value) return;
    this.attributes.set(name, value);
    this.panel?.setAttribute(name, value);
    void this.fill();
  }

  private async toggled(): Promise<void> {
    this.shortcut.ariaExpanded = `${this.element.open}`;
    await this.fill();
    // Opening or closing may have moved it to another column.
    if (!this.sought) return;
    this.sought = false;
    this.element.scrollIntoView({ block: "nearest" });
  }

  private async fill(): Promise<void> {
    try {
      if (this.element.open) await this.options.load();
    } catch (error) {
      const message = `This panel could not be loaded: ${messageOf(error)}. Reload the page to try again.`;
      return this.body.replaceChildren(h("p", { class: "error", role: "alert" }, message));
    }
    if (!this.element.open) {
      this.panel = null;
      this.body.replaceChildren();
    } else if (!this.attributes.has("room")) {
      this.body.replaceChildren(h("p", { class: "muted" }, "Waiting for a station to join the network."));
    } else if (!this.panel) {
      this.panel = document.createElement(this.options.tag);
      for (const [name, value] of this.attributes) this.panel.setAttribute(name, value);
      this.body.replaceChildren(this.panel);
    }
  }
}

/** `opened` is open at the start. */
export function drawers(page: PageStations, opened: PageSettings["panel"]): Drawer[] {
  const files = new Drawer({
    title: "Files",
    purpose: "The file server's disc: browse, upload and download",
    tag: "econet-files",
    load: () => import("../files/element.ts"),
    takesFiles: true,
  });
  const users = new Drawer({
    title: "Users",
    purpose: "Who is logged on, their passwords, and adding a class",
    tag: "econet-users",
    load: () => import("../users/element.ts"),
    takesFiles: true,
  });
  const printer = new Drawer({
    title: "Printer",
    purpose: "What stations have sent to the print server",
    tag: "econet-printer",
    load: () => import("../printer/element.ts"),
  });
  const monitor = new Drawer({
    title: "Monitor",
    purpose: "Every frame on the wire, the chip's registers, and faults to try",
    tag: "econet-monitor",
    load: () => import("../monitor/element.ts"),
  });
  monitor.element.append(inspectedStation(page, monitor));
  page.changed.add(() => {
    const { name } = page.watch;
    if (name !== null) for (const drawer of [files, users, printer, monitor]) drawer.set("room", name);
  });
  openAtFirstPrint(page, printer);
  if (opened && opened !== "class") ({ files, users, printer, monitor })[opened].show();
  return [files, users, classDrawer(page, opened === "class"), printer, monitor];
}

/** It is there only for the owner of a hosted network, and for a host who has invited guests. */
function classDrawer(page: PageStations, opensWhenOffered: boolean): Drawer {
  const drawer = new Drawer({
    title: "Class",
    purpose: "Everybody's screen, a message to all, and work to hand out and collect",
    tag: "econet-class",
    load: () => import("../class/element.ts"),
    takesFiles: true,
  });
  const offer = (offered: boolean): void => {
    drawer.element.hidden = drawer.shortcut.hidden = !offered;
    drawer.element.open &&= offered;
    if (!offered || !opensWhenOffered) return;
    opensWhenOffered = false;
    drawer.show();
  };
  let stopWatching = (): void => {};
  const enter = onlyIfChanged((room: string | null) => {
    stopWatching();
    offer(false);
    if (room === null) return;
    drawer.set("room", room);
    stopWatching = watchLeading(room, offer);
  });
  enter(null);
  page.changed.add(() => enter(page.watch.name));
  return drawer;
}

/** Chooses whose chip the monitor shows, once there is a choice. */
function inspectedStation(page: PageStations, monitor: Drawer): HTMLElement {
  const select: HTMLSelectElement = h("select", { onchange: () => monitor.set("for", select.value) });
  const label = field("Show the registers of", select);
  const draw = onlyIfChanged((choices: [string, string][]) => {
    const chosen = choices.find(([id]) => id === select.value) ?? choices[0];
    select.replaceChildren(...options(choices));
    select.value = chosen[0];
    label.hidden = choices.length === 1;
    monitor.set("for", select.value);
  });
  page.changed.add(() => draw(page.machines.map(({ element, name }) => [element.id, name])));
  return label;
}

function openAtFirstPrint(page: PageStations, printer: Drawer): void {
  const stop = page.frames.add(({ step, from, to }) => {
    if (step !== Step.data || to !== PRINT_SERVER_STATION) return;
    if (!page.machines.some(({ element }) => element.station === from)) return;
    if (!printer.element.open) printer.show();
    stop();
  });
}
