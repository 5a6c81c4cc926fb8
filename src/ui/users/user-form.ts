// Adding one user, and changing one.

import { DiscError, foldName, formatPath, type UserChange, type UserEdit } from "../../fileserver/disc.ts";
import { addUsers, editStep } from "../../fileserver/edits/user-steps.ts";
import { button, field, options, setText } from "../controls.ts";
import { h } from "../dom.ts";
import { ask, nameBox } from "../parts/ask.ts";
import type { PanelJob, Outcome } from "../parts/jobs.ts";
import { allowanceFrom, checkPassword, inKilobytes, isPlainName, NAME_RULE, newPassword } from "./account-rules.ts";
import { asTheyAreNow } from "./actions.ts";

export type Rights = "ordinary" | "system" | "limited";

const RIGHTS: [Rights, string][] = [
  ["ordinary", "Ordinary: owns their own directory"],
  ["limited", "Limited: cannot change their password"],
  ["system", "System: owns everything, and adds users"],
];
const BOOT_OPTIONS = ["Nothing", "*LOAD !BOOT", "*RUN !BOOT", "*EXEC !BOOT"];

export function rightsOf({ system, limited }: UserChange): Rights {
  return system ? "system" : limited ? "limited" : "ordinary";
}

/** The boxes that a new user and an old one both have. */
class AccountForm {
  private readonly password = nameBox("", { size: 8, "aria-label": "Password" });
  private readonly rights = h("select", {}, ...options(RIGHTS));
  private readonly allowance = nameBox("", { size: 8, inputmode: "numeric", placeholder: "Not set" });
  private readonly boot = h("select", {}, ...options(BOOT_OPTIONS.map((label, option) => [`${option}`, label])));
  private readonly initial: Map<HTMLElement, string>;
  readonly fields: HTMLElement[];

  constructor(user: UserChange) {
    const { password = "", bootOption = 0, freeBytes } = user;
    this.password.value = password;
    this.password.placeholder = "None";
    this.rights.value = rightsOf(user);
    this.allowance.value = freeBytes === undefined ? "" : `${inKilobytes(freeBytes)}`;
    this.boot.value = `${bootOption % BOOT_OPTIONS.length}`;
    this.initial = new Map([this.password, this.rights, this.allowance, this.boot].map((box) => [box, box.value]));
    const invent = button("Make one up", () => (this.password.value = newPassword()), "repeats");
    this.fields = [
      field("Password", h("span", { class: "row" }, this.password, invent)),
      field("Rights", this.rights),
      field("Space left (KB)", this.allowance),
      field("At logon", this.boot),
    ];
  }

  /** Only what has been changed, since a station may be changing the rest. Throws if that is not allowed. */
  changes(): Omit<UserEdit, "type" | "name"> {
    const { password, rights, allowance, boot } = this;
    const isChanged = (box: HTMLInputElement | HTMLSelectElement): boolean => box.value !== this.initial.get(box);
    if (isChanged(password)) checkPassword(password.value.trim());
    return {
      ...(isChanged(password) && { password: password.value.trim() }),
      ...(isChanged(rights) && { system: rights.value === "system", limited: rights.value === "limited" }),
      ...(isChanged(allowance) && { freeBytes: allowanceFrom(allowance.value) ?? null }),
      ...(isChanged(boot) && { bootOption: Number(boot.value) }),
    };
  }
}

export async function addUser(job: PanelJob): Promise<Outcome | null> {
  const box = nameBox("", { size: 12 });
  const typedName = (): string => foldName(box.value.trim());
  const remark = h("p", { class: "muted", role: "status" });
  const explain = async (): Promise<void> => {
    const path = typedName().split(".");
    const isThere = path.every(isPlainName) && (await job.disc.find(path));
    setText(remark, isThere ? `${formatPath(path)} is already on the disc, and will be theirs.` : `${NAME_RULE}.`);
  };
  box.addEventListener("input", explain);
  await explain();
  const form = new AccountForm({ type: "user", name: "" });
  const check = async (): Promise<void> => {
    const parts = typedName().split(".");
    if (parts.length > 2 || !parts.every(isPlainName))
      throw new DiscError(`${NAME_RULE}. A group may come first, as in OAK.ANNA`);
    const { freeBytes, ...details } = form.changes();
    const user: UserChange = { type: "user", name: typedName(), ...details, freeBytes: freeBytes ?? undefined };
    await job.edit("new user", (workspace) => addUsers(workspace, [user]));
  };
  const body = [h("div", { class: "form" }, field("Name", box), remark, ...form.fields)];
  if (!(await ask(job.root, { title: "Add a user", body, answers: { yes: "Add" }, check }))) return null;
  return { summary: `Added ${typedName()}, who owns $.${typedName()}.` };
}

export async function editUser(job: PanelJob, user: UserChange): Promise<Outcome | null> {
  const { name } = user;
  const form = new AccountForm(user);
  let isChanged = false;
  const check = async (): Promise<void> => {
    const changes = form.changes();
    if (Object.keys(changes).length === 0) return;
    const [now] = await asTheyAreNow(job, [user]);
    await job.edit(`change to ${name}`, (workspace) => workspace.commit([editStep(now, changes)]));
    isChanged = true;
  };
  const body = [h("div", { class: "form" }, ...form.fields)];
  if (!(await ask(job.root, { title: `Change ${name}`, body, answers: { yes: "Save" }, check }))) return null;
  return { summary: isChanged ? `Changed ${name}.` : `${name} is unchanged.` };
}
