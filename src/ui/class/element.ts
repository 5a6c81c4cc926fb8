import type { Lifetime } from "../../base/lifetime.ts";
import { watchLeading } from "../../browser/class/leading.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { groupOf, pupilsAmong } from "../../fileserver/class-list/pupils.ts";
import { foldName } from "../../fileserver/disc.ts";
import { button, field, type Given, onlyIfChanged, options } from "../controls.ts";
import { h } from "../dom.ts";
import { chosenIn } from "../files/chosen-files.ts";
import { NOT_DOWNLOADED } from "../files/downloads.ts";
import { DiscPanel } from "../parts/disc-panel.ts";
import { styleSheet } from "../theme.ts";
import classCss from "./class.css?inline";
import { collect, handOut } from "./class-work.ts";
import { Screens } from "./screens.ts";

const TAG = "econet-class";
const NOT_LEADING =
  "The stations' screens are shown only to the owner of a hosted network, or to a host who has invited guests.";
const sheet = styleSheet(classCss);

/** Every station with its user and its screen, a message to them all, and their files handed out and collected. */
export class EconetClass extends DiscPanel {
  private readonly whom = h("select");
  private readonly refusal = h("p", { class: "notice", hidden: true }, NOT_LEADING);
  private screens: Screens | null = null;
  /** The pupils' names, by the label of each choice. */
  private choices = new Map<string, string[]>();

  constructor() {
    super(sheet);
    const toolbar = h(
      "div",
      { class: "row" },
      field("Pupils", this.whom),
      ...this.picker("Hand out files", { multiple: true }),
      button("Collect their work", () => this.jobs.run(NOT_DOWNLOADED, (job) => collect(job, this.pupils))),
    );
    this.contents.append(toolbar, this.jobs.element);
    this.shadowRoot!.append(this.refusal);
  }

  take(given: Given[]): void {
    const { pupils } = this;
    this.change(async (job) => handOut(job, await chosenIn(given), pupils));
  }

  protected watch({ discChanged, logonsChanged }: ServerClient, room: string, visit: Lifetime): void {
    visit.add(discChanged.add(this.refresh));
    visit.add(logonsChanged.add(this.refresh));
    visit.add(() => this.showScreensOf(null));
    visit.add(watchLeading(room, (leads) => this.showScreensOf(leads ? room : null)));
  }

  protected async showDisc({ disc, supervisor }: ServerClient): Promise<void> {
    const [users, logons] = await Promise.all([disc.users(), supervisor.logons()]);
    this.screens?.showLogons(logons);
    const pupils = pupilsAmong(users);
    const present = new Set(logons.map(({ user }) => foldName(user)));
    const groups = [...new Set(pupils.flatMap((name) => groupOf(name) ?? []))].sort();
    this.choices = new Map([
      ["All", pupils],
      ["Logged on", pupils.filter((name) => present.has(foldName(name)))],
      ...groups.map((group) => [`Group ${group}`, pupils.filter((name) => groupOf(name) === group)] as const),
    ]);
    this.showChoices(Array.from(this.choices, ([label, { length }]) => [label, `${label} (${length})`]));
  }

  private get pupils(): string[] {
    return this.choices.get(this.whom.value) ?? [];
  }

  private readonly showChoices = onlyIfChanged((choices: [string, string][]) => {
    const chosen = this.whom.value;
    this.whom.replaceChildren(...options(choices));
    if (this.choices.has(chosen)) this.whom.value = chosen;
  });

  private showScreensOf(room: string | null): void {
    this.refusal.hidden = room !== null;
    if (room === null) {
      this.screens?.close();
      this.screens = null;
    } else if (!this.screens) {
      this.screens = new Screens(room);
      this.shadowRoot!.append(this.screens.element);
      void this.refresh();
    }
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetClass);
