import type { Lifetime } from "../../base/lifetime.ts";
import { counted } from "../../base/text.ts";
import type { ServerClient } from "../../browser/servers/client.ts";
import { formatAddress } from "../../econet/address.ts";
import { foldName, type UserChange } from "../../fileserver/disc.ts";
import type { Logon } from "../../fileserver/supervisor.ts";
import { button, type Given, setText } from "../controls.ts";
import { type Child, h } from "../dom.ts";
import { DiscPanel } from "../parts/disc-panel.ts";
import { protectionControl, protectionSheet } from "../parts/protection-control.ts";
import { type Column, iconButton, SelectionTable } from "../parts/selection-table.ts";
import { styleSheet } from "../theme.ts";
import { inKilobytes } from "./account-rules.ts";
import { isLogonOf, logOff, remove, renewPasswords, showSlips } from "./actions.ts";
import type { RealNames } from "./slips.ts";
import { addUser, editUser, rightsOf } from "./user-form.ts";
import usersCss from "./users.css?inline";

interface Row {
  name: string;
  user: UserChange;
  logons: Logon[];
}

const TAG = "econet-users";
const sheet = styleSheet(usersCss);

const usersIn = (rows: Row[]): UserChange[] => rows.map(({ user }) => user);

function describeLogon({ address, remote, openFiles, barred }: Logon): HTMLElement {
  const remarks = [remote && "another computer", openFiles > 0 && `${counted(openFiles, "file")} open`].filter(Boolean);
  return h(
    "div",
    {},
    h("strong", {}, formatAddress(address)),
    remarks.length > 0 && h("span", { class: "muted" }, ` ${remarks.join(", ")}`),
    barred && h("div", { class: "barred" }, barred),
  );
}

/** Shows the file server's users and where they are logged on, and adds, changes and removes them. */
export class EconetUsers extends DiscPanel {
  private readonly realNames: RealNames = new Map();
  private readonly tally = h("span", { class: "muted count" });
  private readonly adder = button("Add a user", () => this.change(addUser), "primary");
  private readonly footer = h("div", { class: "footer" });
  private readonly listing = new SelectionTable<Row>({
    columns: this.columns(),
    actions: {
      "Slips…": (rows) => this.change((job) => showSlips(job, usersIn(rows), this.realNames)),
      "New passwords…": (rows) => this.change((job) => renewPasswords(job, usersIn(rows), this.realNames)),
      "Log off": (rows) => this.change((job) => logOff(job, usersIn(rows))),
      "Remove…": (rows) => this.change((job) => remove(job, usersIn(rows))),
    },
    fallback: this.adder,
  });

  constructor() {
    super(sheet, protectionSheet);
    this.listing.table.ariaLabel = "Users";
    const toolbar = h(
      "div",
      { class: "row" },
      this.adder,
      button("Add a class", () => this.addClass()),
      this.tally,
    );
    this.contents.append(toolbar, this.jobs.element, this.listing.element, this.footer);
  }

  take([{ file }]: Given[]): void {
    this.addClass(file);
  }

  protected watch(servers: ServerClient, _room: string, visit: Lifetime): void {
    const { discChanged, logonsChanged } = servers;
    this.footer.replaceChildren(protectionControl(servers, visit));
    this.realNames.clear();
    visit.add(discChanged.add(this.refresh));
    visit.add(logonsChanged.add(this.refresh));
  }

  protected async showDisc({ disc, supervisor }: ServerClient): Promise<void> {
    const [users, logons] = await Promise.all([disc.users(), supervisor.logons()]);
    const rows = users.map((user) => ({
      name: user.name,
      user,
      logons: logons.filter((logon) => isLogonOf(user, logon)),
    }));
    this.listing.show(rows.sort((a, b) => (foldName(a.name) < foldName(b.name) ? -1 : 1)));
    setText(this.tally, `${counted(users.length, "user")}, ${logons.length} logged on`);
  }

  private addClass(file?: File): void {
    this.change(async (job) => (await import("./add-class.ts")).addClass(job, this.realNames, file));
  }

  private columns(): Column<Row>[] {
    const buttons = ({ name, user, logons }: Row): Child[] => [
      logons.length > 0 && iconButton("Log off", "leave", name, () => this.change((job) => logOff(job, [user]))),
      iconButton("Change", "pencil", name, () => this.change((job) => editUser(job, user))),
      iconButton("Remove", "bin", name, () => this.change((job) => remove(job, [user]))),
    ];
    const space = ({ user: { freeBytes } }: Row): Child =>
      freeBytes !== undefined && counted(inKilobytes(freeBytes), "KB", "KB");
    return [
      { heading: "Name", className: "mono", cell: ({ name }) => name },
      { heading: "Rights", className: "rights", cell: ({ user }) => rightsOf(user) },
      { heading: "Password", className: "detail", cell: ({ user }) => (user.password ? "set" : "none") },
      { heading: "Space", className: "detail number", cell: space },
      { heading: "Station", className: "where", cell: ({ logons }) => logons.map(describeLogon) },
      { heading: "Actions", className: "actions", cell: buttons },
    ];
  }
}

if (!customElements.get(TAG)) customElements.define(TAG, EconetUsers);
