// Making a user and a directory for each pupil of a class list.

import { counted } from "../../base/text.ts";
import { readLevel, setLevel } from "../../browser/servers/protection-level.ts";
import {
  type Disc,
  DiscError,
  foldName,
  isDirectory,
  MAX_DIRECTORY_ENTRIES,
  type UserChange,
} from "../../fileserver/disc.ts";
import { groupOf, pupilsAmong } from "../../fileserver/class-list/pupils.ts";
import { groupNameFor } from "../../fileserver/class-list/user-names.ts";
import { addUsers } from "../../fileserver/edits/user-steps.ts";
import { button, checkbox, field, takeDrops } from "../controls.ts";
import { h } from "../dom.ts";
import { nameBox, Question } from "../parts/ask.ts";
import type { PanelJob, Outcome } from "../parts/jobs.ts";
import { allowanceFrom, isPlainName, NAME_RULE, newPassword } from "./account-rules.ts";
import { ListSource } from "./list-source.ts";
import { PupilTable } from "./pupil-table.ts";
import { offerSlips, type RealNames } from "./slips.ts";

/** What is in the directory where the pupils' own will go. */
async function entriesOf(disc: Disc, group: string): Promise<string[]> {
  const path = group ? [group] : [];
  const there = await disc.find(path);
  return there && isDirectory(there) ? (await disc.list(path)).map(({ name }) => name) : [];
}

function namesIn(group: string, users: readonly UserChange[]): string[] {
  const names = users.map(({ name }) => foldName(name).split("."));
  return names.filter((parts) => parts.slice(0, -1).join() === group).map((parts) => parts.at(-1)!);
}

/** What the teacher should know before a class goes into `group`. `use` takes a better name. */
function adviceOnGroup(group: string, users: readonly UserChange[], use: (name: string) => void): (Node | string)[] {
  if (group && !isPlainName(group)) {
    const better = groupNameFor(group);
    return [`${NAME_RULE}. `, button(`Use ${better}`, () => use(better))];
  }
  if (!namesIn("", users).includes(group)) return [];
  return [`The user ${group} would own every pupil's files. Choose another group, unless that is their teacher.`];
}

/** `file` is a list that has been dropped on the panel. */
export async function addClass(job: PanelJob, realNames: RealNames, file?: File): Promise<Outcome | null> {
  const { disc } = job;
  const groupBox = nameBox("", { size: 10, placeholder: "None" });
  const group = (): string => foldName(groupBox.value.trim());
  const allowance = nameBox("", { size: 8, inputmode: "numeric", placeholder: "Not set" });
  const passwords = checkbox("Make up passwords", () => {});
  const protect = checkbox("Protect the network, so that pupils cannot view or take over other computers", () => {});
  passwords.input.checked = true;
  protect.input.checked = (await readLevel(job.servers)) !== "protected";
  protect.label.hidden = !protect.input.checked;
  const table = new PupilTable(() =>
    question.offer(table.count > 0 ? { add: `Add ${counted(table.count, "user")}` } : {}),
  );
  const source = new ListSource(
    (pupils) => table.show(pupils),
    (error) => question.showFailure(error),
  );
  const groupAdvice = h("p", { class: "notice", role: "status" });
  async function readGroup(chosen: string): Promise<void> {
    const users = await disc.users();
    groupAdvice.replaceChildren(...adviceOnGroup(chosen, users, useGroup));
    if (groupAdvice.hasChildNodes()) groupAdvice.scrollIntoView({ block: "nearest" });
    // Until a group is named, the list may be that of any.
    const pupils = pupilsAmong(users).filter((name) => !chosen || groupOf(name) === chosen);
    table.setTaken([...namesIn(chosen, users), ...(await entriesOf(disc, chosen))], pupils);
  }
  function useGroup(name: string): void {
    groupBox.value = name;
    groupBox.focus();
    question.showFailure();
    void learnTaken();
  }
  let learning = Promise.resolve();
  const learnTaken = (): Promise<void> =>
    (learning = learning.then(() => readGroup(group())).catch((error: unknown) => question.showFailure(error)));
  groupBox.addEventListener("input", learnTaken);

  let added: UserChange[] = [];
  async function add(): Promise<void> {
    await learning;
    if (group() && !isPlainName(group()))
      throw new DiscError(`A group cannot be called ${group()}. Try ${groupNameFor(group())}`);
    const [pupils, freeBytes] = [table.pupils(), allowanceFrom(allowance.value)];
    const room = MAX_DIRECTORY_ENTRIES - (await entriesOf(disc, group())).length;
    if (pupils.length > room)
      throw new DiscError(`There is room for ${room} more here. Give each class a group of its own`);
    added = pupils.map(({ name, password }) => ({
      type: "user",
      name: group() ? `${group()}.${name}` : name,
      password: password || (passwords.input.checked ? newPassword() : ""),
      freeBytes,
    }));
    if (protect.input.checked) await setLevel(job.servers, "protected");
    await job.edit("new class", (workspace) => addUsers(workspace, added));
    added.forEach(({ name }, index) => realNames.set(name, pupils[index].realName));
  }

  const settings = h(
    "div",
    { class: "row settings" },
    passwords.label,
    field("Space for each (KB)", allowance),
    field("Group", groupBox),
  );
  const body = [...source.elements, ...table.elements, settings, groupAdvice, protect.label];
  const question = new Question<"add">(job.root, { title: "Add a class", body, answers: {}, check: add, wide: true });
  // A list that is dropped on the dialog is for this class, not for another after it.
  takeDrops(question.dialog, ([{ file }]) => source.takeFile(file));
  await learnTaken();
  if (file) await source.takeFile(file);
  if (!(await question.answer)) return null;
  await offerSlips(job.root, added, realNames);
  const protection = protect.input.checked ? " The network is now protected." : "";
  return { summary: `Added ${counted(added.length, "user")}, each with a directory.${protection}` };
}
