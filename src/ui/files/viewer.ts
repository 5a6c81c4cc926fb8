import { hex } from "../../base/hex.ts";
import { counted } from "../../base/text.ts";
import { formatAccess, formatPath } from "../../fileserver/disc.ts";
import type { Source } from "../../fileserver/edits/merge.ts";
import { hostName } from "../../formats/names.ts";
import { button } from "../controls.ts";
import { download, h } from "../dom.ts";
import { Question } from "../parts/ask.ts";
import type { PanelJob } from "../parts/jobs.ts";
import { formatDate } from "./catalogue.ts";
import { type View, viewsOf } from "./views.ts";

/** Shows what a file holds, a page at a time, until the user closes it. */
export async function viewFile({ root, disc }: PanelJob, { path, entry }: Source): Promise<null> {
  const bytes = await disc.read(path);
  const { views, best } = viewsOf(entry, bytes);
  let [view, page] = [best, 0];

  const shown = h("div", { class: "view", tabindex: 0, role: "group", "aria-label": "Contents" });
  const switches = views.map((each) => button(each.label, () => show(each, 0)));
  const pages = (): number => Math.max(1, Math.ceil(bytes.length / view.pageBytes));
  const turn = (by: number): void => show(view, (page + by + pages()) % pages());
  const place = h("span", { "aria-live": "polite" });
  const pager = h(
    "span",
    { class: "row count" },
    button("Back", () => turn(-1), "repeats"),
    place,
    button("Next", () => turn(1), "repeats"),
  );
  function show(next: View, nextPage: number): void {
    [view, page] = [next, nextPage];
    const offset = page && page * view.pageBytes;
    shown.replaceChildren(view.draw(bytes.subarray(offset, offset + view.pageBytes), offset));
    shown.scrollTo(0, 0);
    switches.forEach((each, index) => (each.ariaPressed = `${views[index] === view}`));
    place.textContent = `${page + 1} of ${pages()}`;
    pager.hidden = pages() === 1;
    question.offer({ ...(view.asText && { text: "Download as text" }), bytes: "Download the bytes" });
  }

  async function save(form: "text" | "bytes"): Promise<void> {
    const name = hostName(entry.name);
    if (form === "bytes") return download(name, bytes);
    const { ending, convert } = view.asText!;
    download(name.toLowerCase().endsWith(ending) ? name : name + ending, await convert(), "text/plain;charset=utf-8");
  }

  const { load, exec, access, date } = entry;
  const details = [
    counted(bytes.length, "byte"),
    `load ${hex(load, 8)}`,
    `exec ${hex(exec, 8)}`,
    formatAccess(access),
    formatDate(date),
  ];
  const question = new Question<"text" | "bytes">(root, {
    title: formatPath(path),
    body: [
      h("p", { class: "muted" }, details.filter(Boolean).join(" · ")),
      h("div", { class: "row" }, ...switches, pager),
      shown,
    ],
    answers: {},
    check: save,
    dismissal: "Close",
    wide: true,
  });
  show(best, 0);
  await question.answer;
  return null;
}
