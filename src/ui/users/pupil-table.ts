import { counted } from "../../base/text.ts";
import { DiscError, foldName } from "../../fileserver/disc.ts";
import type { Pupil } from "../../fileserver/class-list/sheet.ts";
import { earlierUsersOf, userNamesFor } from "../../fileserver/class-list/user-names.ts";
import { scrolling, setText, table } from "../controls.ts";
import { h } from "../dom.ts";
import { nameBox } from "../parts/ask.ts";
import { isPassword, isPlainName, NAME_RULE } from "./account-rules.ts";

interface Row {
  pupil: Pupil;
  wanted: HTMLInputElement;
  name: HTMLInputElement;
  remark: HTMLElement;
  /** The user has typed the name. */
  isChosen: boolean;
  /** The user has ticked or unticked it. */
  isDecided: boolean;
  /** The user that this pupil may be already. */
  earlier?: string;
}

export interface NamedPupil {
  realName: string;
  name: string;
  /** The list's own, or else empty. */
  password: string;
}

const realNameOf = ({ first, last, user }: Pupil): string => `${first} ${last}`.trim() || user;
const typedName = ({ name }: Row): string => foldName(name.value.trim());

/** The pupils of a class list, each with the Acorn name that they will get. The user may change it, or leave them out. */
export class PupilTable {
  private readonly body = h("tbody");
  private readonly list = scrolling(
    "Names that will be made",
    table(["Add", "Pupil", "Acorn name", "Remarks"], this.body),
  );
  private readonly leftOut = h("p", { role: "status" });
  readonly elements = [this.list, this.leftOut];
  private rows: Row[] = [];
  private taken = new Set<string>();
  private pupilUsers: readonly string[] = [];

  constructor(private readonly changed: () => void) {
    this.list.classList.add("pupils");
    this.list.hidden = true;
  }

  get count(): number {
    return this.wanted.length;
  }

  /** `taken` are the names of users and of objects where the pupils' directories will go. This list may have made any of `pupilUsers`. */
  setTaken(taken: readonly string[], pupilUsers: readonly string[]): void {
    this.taken = new Set(taken.map(foldName));
    this.pupilUsers = pupilUsers;
    this.tickNewPupils();
  }

  show(pupils: readonly Pupil[]): void {
    this.body.replaceChildren();
    this.rows = pupils.map((pupil) => this.addRow(pupil));
    this.list.hidden = pupils.length === 0;
    this.tickNewPupils();
  }

  /** Throws if a name cannot be used. */
  pupils(): NamedPupil[] {
    const faults = this.faults();
    return this.wanted.map((row) => {
      const [realName, fault] = [realNameOf(row.pupil), faults.get(row)];
      if (fault) throw new DiscError(`${realName}: ${fault}`);
      return { realName, name: typedName(row), password: isPassword(row.pupil.password) ? row.pupil.password : "" };
    });
  }

  private get wanted(): Row[] {
    return this.rows.filter(({ wanted }) => wanted.checked);
  }

  private addRow(pupil: Pupil): Row {
    const realName = realNameOf(pupil);
    const wanted = h("input", { type: "checkbox", "aria-label": `Add ${realName}` });
    const name = nameBox("", { "aria-label": `Acorn name of ${realName}` });
    const row = { pupil, wanted, name, remark: h("td", { class: "remark muted" }), isChosen: false, isDecided: false };
    wanted.addEventListener("change", () => {
      row.isDecided = true;
      this.giveNames();
    });
    name.addEventListener("input", () => {
      row.isChosen = true;
      this.remark();
    });
    const tick = h("td", { class: "tick" }, h("label", {}, wanted));
    this.body.append(
      h("tr", {}, tick, h("th", { scope: "row" }, h("bdi", {}, realName)), h("td", {}, name), row.remark),
    );
    return row;
  }

  private tickNewPupils(): void {
    const named = this.rows.filter(({ pupil }) => !pupil.doubtful);
    const earlier = earlierUsersOf(
      named.map(({ pupil }) => pupil),
      this.pupilUsers,
      this.taken,
    );
    named.forEach((row, index) => {
      row.earlier = earlier[index];
      if (!row.isDecided) row.wanted.checked = !row.earlier;
    });
    this.giveNames();
  }

  private giveNames(): void {
    const open = this.wanted.filter(({ isChosen }) => !isChosen);
    const chosen = this.wanted.filter(({ isChosen }) => isChosen).map(typedName);
    const names = userNamesFor(
      open.map(({ pupil }) => pupil),
      [...this.taken, ...chosen],
    );
    open.forEach((row, index) => (row.name.value = names[index]));
    this.remark();
  }

  private faults(): Map<Row, string> {
    const faults = new Map<Row, string>();
    const above = new Set<string>();
    for (const row of this.wanted) {
      const name = typedName(row);
      if (!isPlainName(name)) faults.set(row, NAME_RULE);
      else if (this.taken.has(name)) faults.set(row, `${name} is taken`);
      else if (above.has(name)) faults.set(row, `${name} is used above`);
      above.add(name);
    }
    return faults;
  }

  private adviceOn({ pupil, isChosen }: Row): string {
    const [plainest] = userNamesFor([pupil], []);
    if (!isChosen && this.taken.has(plainest)) return `${plainest} is already on the disc`;
    return isPassword(pupil.password) ? "" : "The list's password is not up to 6 letters or digits, so is not used";
  }

  private remark(): void {
    const faults = this.faults();
    for (const row of this.rows) {
      const { wanted, name } = row;
      name.hidden = !wanted.checked;
      name.ariaInvalid = `${faults.has(row)}`;
      setText(row.remark, wanted.checked ? (faults.get(row) ?? this.adviceOn(row)) : whyLeftOut(row));
    }
    const count = this.rows.length - this.count;
    setText(
      this.leftOut,
      count > 0 ? `${counted(count, "line")} will be left out. Tick any new pupil among them.` : "",
    );
    this.changed();
  }
}

function whyLeftOut({ pupil, earlier }: Row): string {
  if (earlier) return `${earlier} is already a user. Tick this if it is somebody else`;
  return pupil.doubtful ? "Not taken for a name" : "Left out";
}
