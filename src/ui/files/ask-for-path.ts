// Asking for a name, or for a directory to put things in.

import {
  type Disc,
  DiscError,
  formatPath,
  isDirectory,
  isValidName,
  MAX_NAME_LENGTH,
  type Path,
} from "../../fileserver/disc.ts";
import { field } from "../controls.ts";
import { type Child, h } from "../dom.ts";
import { ask, nameBox } from "../parts/ask.ts";

export const NAME_RULE = `A name has up to ${MAX_NAME_LENGTH} characters, without spaces or " # $ * . :`;

interface PathQuestion {
  title: string;
  action: string;
  /** Where a path starts if it does not start with `$`. */
  parent: Path;
  /** Throws to refuse the path. */
  check?(path: Path): unknown;
}

/** Reads a path as a station would type it. */
function parsePath(typed: string, parent: Path): Path {
  const names = typed.trim().split(".");
  const rest = names[0] === "$" ? names.slice(1) : names;
  if (!rest.every(isValidName)) throw new DiscError(`"${typed.trim()}" is not a name. ${NAME_RULE}`);
  return rest === names ? [...parent, ...names] : rest;
}

async function askWith(
  root: ShadowRoot,
  disc: Disc,
  { title, action, parent, check }: PathQuestion,
  box: HTMLInputElement,
  body: Child[],
): Promise<Path | null> {
  const checkTyped = async (): Promise<void> => {
    const path = parsePath(box.value, parent);
    const above = await disc.find(path.slice(0, -1));
    if (!above || !isDirectory(above)) {
      throw new DiscError(`A dot separates directories, and there is no ${formatPath(path.slice(0, -1))}`);
    }
    await check?.(path);
  };
  const answer = await ask(root, { title, body, answers: { yes: action }, check: checkTyped });
  return answer && parsePath(box.value, parent);
}

export function askForName(root: ShadowRoot, disc: Disc, question: PathQuestion, name = ""): Promise<Path | null> {
  const box = nameBox(name);
  const check = (path: Path): unknown => {
    if (path.length === 0) throw new DiscError(`"$" is not a name. ${NAME_RULE}`);
    return question.check?.(path);
  };
  return askWith(root, disc, { ...question, check }, box, [field("Name", box), h("p", { class: "muted" }, NAME_RULE)]);
}

/** The user types its path, or finds it by clicking. */
export async function askForDirectory(root: ShadowRoot, disc: Disc, question: PathQuestion): Promise<Path | null> {
  const box = nameBox("", { size: 40 });
  const choices = h("div", { class: "subdirectories mono", role: "group", "aria-label": "Directories", tabindex: 0 });
  const link = (label: string, path: Path): HTMLElement =>
    h("button", { class: "link", onclick: () => open(path) }, label);
  async function open(path: Path): Promise<void> {
    box.value = formatPath(path);
    const inner = (await disc.list(path).catch(() => [])).filter(isDirectory);
    if (choices.matches(":focus-within")) choices.focus();
    choices.replaceChildren(
      ...(path.length > 0 ? [link("^ Up", path.slice(0, -1))] : []),
      ...inner.map(({ name }) => link(name, [...path, name])),
    );
  }
  await open(question.parent);
  const hint = "Type a new name on the end to make a directory.";
  return askWith(root, disc, question, box, [field("To", box), choices, h("p", { class: "muted" }, hint)]);
}
