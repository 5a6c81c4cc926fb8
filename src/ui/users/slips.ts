// Slips of paper that tell each pupil how to log on.

import Papa from "papaparse";
import { counted } from "../../base/text.ts";
import type { UserChange } from "../../fileserver/disc.ts";
import { field, scrolling } from "../controls.ts";
import { download, h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { styleSheet } from "../theme.ts";
import slipsCss from "./slips.css?inline";

/** By user name, the pupils' own names. The disc does not keep them, so they last only as long as the page. */
export type RealNames = Map<string, string>;

const BYTE_ORDER_MARK = "\ufeff";
const sheet = styleSheet(slipsCss);

function slip({ name, password = "" }: UserChange, realName: string | undefined, note: string): HTMLElement {
  return h(
    "div",
    { class: "slip" },
    h("strong", { dir: "auto" }, realName ?? name),
    note && h("span", {}, note),
    h("span", {}, "To log on, type this and press RETURN:"),
    // After a colon, the ROMs read the rest without showing it.
    h("code", {}, password ? `*I AM ${name} :` : `*I AM ${name}`),
    password && h("span", {}, "Then type this, which is not shown, and press RETURN:"),
    password && h("code", {}, password),
    h("span", {}, "When you have finished, type *BYE."),
  );
}

/** A frame of their own keeps the rest of the page off the paper. */
function print(root: ShadowRoot, slips: HTMLElement[]): void {
  root.querySelector(".printing")?.remove();
  const frame = h("iframe", { class: "printing", title: "Log-on slips", "aria-hidden": "true", tabindex: -1 });
  root.append(frame);
  const paper = frame.contentWindow as Window & typeof globalThis;
  const paperSheet = new paper.CSSStyleSheet();
  paperSheet.replaceSync(slipsCss);
  paper.document.adoptedStyleSheets = [paperSheet];
  paper.document.title = "Log-on slips";
  paper.document.body.append(h("div", { class: "slips" }, ...slips));
  paper.print();
}

/** Excel needs the mark to read UTF-8, and would run a name that starts with `=` as a formula. */
function asCsv(users: readonly UserChange[], realNames: RealNames): string {
  const data = users.map(({ name, password = "" }) => [realNames.get(name) ?? "", name, password]);
  return BYTE_ORDER_MARK + Papa.unparse({ fields: ["Name", "User name", "Password"], data }, { escapeFormulae: true });
}

export async function offerSlips(root: ShadowRoot, users: readonly UserChange[], realNames: RealNames): Promise<void> {
  const note = h("input", { size: 40, placeholder: "Such as the address to go to", oninput: () => draw() });
  const slips = (): HTMLElement[] => users.map((user) => slip(user, realNames.get(user.name), note.value.trim()));
  const shown = scrolling("Slips");
  shown.classList.add("slips");
  const draw = (): void => shown.replaceChildren(...slips());
  draw();
  const saveCsv = (): void => download("econet-users.csv", asCsv(users, realNames), "text/csv;charset=utf-8");
  await ask(root, {
    title: counted(users.length, "log-on slip"),
    body: [field("Add a line", note), shown],
    answers: { print: "Print", csv: "Download as CSV" },
    check: (answer) => (answer === "print" ? print(root, slips()) : saveCsv()),
    staysOpen: true,
    dismissal: "Close",
    wide: true,
    sheet,
  });
}
