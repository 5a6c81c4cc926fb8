import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { randomNodeId } from "../../wire/names.ts";
import { isOn } from "../../browser/settings.ts";
import { button, checkbox, copyText, field, options } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { styleSheet } from "../theme.ts";
import css from "./embed-dialog.css?inline";
import { type SetUp } from "./set-up.ts";
import { type EmbedChoices, iframeSnippet, previewAttributes, scriptSnippet } from "./snippets.ts";

const LOCAL_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const STARTS = [
  ["click", "when clicked"],
  ["visible", "when scrolled to"],
  ["load", "with the page"],
] as const;
const AFRESH = "Each visit gets a network and a file server of its own, and nothing is kept.";
const ON_THEIR_OWN = "Each visitor gets a network and a file server of their own, whose disc their browser keeps.";
const ON_THE_HOSTED_NETWORK =
  "Visitors join this network. For the script, the server needs --origin and your site's address.";
const FOR_FRAMES = "For sites that allow no scripts.";
const FOR_SEVERAL_FRAMES = `${FOR_FRAMES} These frames share a disc that is kept.`;

const sheet = styleSheet(css);

export function showEmbedDialog(setUp: SetUp, isHosted: boolean): void {
  const isLinked = isHosted || !!setUp.shared.gateway;
  const choices: EmbedChoices = { start: "click", controls: true, scratch: isOn(setUp.shared.scratch) || !isLinked };
  const status = h("p", { role: "status" });
  const network = h("p", { class: "muted" });
  const preview = h("div", { class: "embed-preview", role: "group", "aria-label": "Preview" });
  const script = snippet("Script", "The stations become part of your page.", status);
  const iframe = snippet("Iframe", setUp.machines.length > 1 ? FOR_SEVERAL_FRAMES : FOR_FRAMES, status);

  function show(): void {
    const stations = previewAttributes(location.href, setUp, choices, randomNodeId());
    preview.replaceChildren(
      ...stations.map((attributes, index) => h("econet-station", { id: `preview-${index}`, ...attributes })),
    );
    script.text.value = scriptSnippet(location.href, setUp, choices);
    iframe.text.value = iframeSnippet(location.href, setUp, choices);
    network.textContent = choices.scratch ? AFRESH : isHosted ? ON_THE_HOSTED_NETWORK : ON_THEIR_OWN;
    status.textContent = "";
  }

  show();
  const body = [
    choiceControls(choices, show),
    preview,
    network,
    ...warnings(setUp).map((text) => h("p", { class: "notice" }, text)),
    script.element,
    iframe.element,
    status,
  ];
  void ask(document, { title: "Embed this set-up", body, dismissal: "Close", wide: true, sheet });
}

function choiceControls(choices: EmbedChoices, changed: () => void): HTMLElement {
  const choose = (choice: Partial<EmbedChoices>): void => (Object.assign(choices, choice), changed());
  const start = h("select", { autofocus: true }, ...options(STARTS));
  start.onchange = () => choose({ start: STARTS[start.selectedIndex][0] });
  const controls = checkbox("A bar of keys", (on) => choose({ controls: on }));
  const scratch = checkbox("A new disc at each visit", (on) => choose({ scratch: on }));
  controls.input.checked = choices.controls;
  scratch.input.checked = choices.scratch;
  return h("div", { class: "row embed-choices" }, field("Switch on", start), controls.label, scratch.label);
}

function warnings(setUp: SetUp): string[] {
  const strangers = [...new Set(openedUrl.doubted.map(([name]) => name))];
  return [
    LOCAL_HOST.test(location.hostname) &&
      `${location.host} works only on this computer. For the web, publish the built site and copy from there.`,
    setUp.shared.join !== undefined && "Your invitation is private, so it is left out.",
    strangers.length > 0 &&
      `A link gave this page its ${strangers.join(", ")}. On your site that would run with your visitors' files, so check it first.`,
  ].filter((text) => text !== false);
}

function snippet(
  name: string,
  purpose: string,
  status: HTMLElement,
): { element: HTMLElement; text: HTMLTextAreaElement } {
  const text = h("textarea", { readonly: true, rows: 3, "aria-label": `${name} snippet` });
  async function copy(): Promise<void> {
    text.select();
    status.textContent = (await copyText(text.value)) ? `${name} snippet copied.` : "It is selected: now copy it.";
    status.scrollIntoView({ block: "nearest" });
  }
  const element = h(
    "div",
    { class: "snippet" },
    h(
      "div",
      { class: "row" },
      h("p", {}, h("b", {}, `${name}. `), purpose),
      button(`Copy ${name.toLowerCase()}`, copy, "primary"),
    ),
    text,
  );
  return { element, text };
}
