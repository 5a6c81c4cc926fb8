import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { randomNodeId } from "../../wire/names.ts";
import { kindOfRoom } from "../../browser/rooms.ts";
import { isOn } from "../../browser/settings.ts";
import { button, checkbox, copyText, field, options } from "../controls.ts";
import { h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { styleSheet } from "../theme.ts";
import css from "./embed-dialog.css?inline";
import { EmbeddedMoment } from "./embedded-moment.ts";
import { meetingChoice } from "./meeting-choice.ts";
import { type SetUp } from "./set-up.ts";
import { carriedSettings, sharingOf } from "./shared-program.ts";
import { type EmbedChoices, iframeSnippet, previewAttributes, scriptSnippet } from "./snippets.ts";
import type { PageStations } from "./stations.ts";

const LOCAL_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const STARTS = [
  ["click", "when clicked"],
  ["visible", "when scrolled to"],
  ["load", "with the page"],
] as const;
const RESETS = [
  ["", "never"],
  ["60", "after a minute"],
  ["300", "after five minutes"],
] as const;
const AFRESH = "Each visit gets a network and a file server of its own, and nothing is kept.";
const ON_THEIR_OWN = "Each visitor gets a network and a file server of their own, whose disc their browser keeps.";
const ON_THE_HOSTED_NETWORK =
  "Visitors join this network. For the script, the server needs --origin and your site's address.";
const MEETING =
  "Each visitor gets one machine, with any program that is in this one. After a click, they share a network.";
const FOR_FRAMES = "For sites that allow no scripts.";
const FOR_SEVERAL_FRAMES = `${FOR_FRAMES} These frames share a disc that is kept.`;

const sheet = styleSheet(css);

export async function showEmbedDialog(page: PageStations): Promise<void> {
  const { setUp } = page;
  const sharing = await sharingOf(page);
  const isHosted = kindOfRoom(page.watch.name ?? "") === "hosted";
  const isLinked = isHosted || !!setUp.shared.gateway;
  const choices: EmbedChoices = {
    start: "click",
    controls: true,
    scratch: isOn(setUp.shared.scratch) || !isLinked,
    resetAfter: setUp.shared["reset-after"],
  };
  const status = h("p", { role: "status" });
  const network = h("p", { class: "muted" });
  const preview = h("div", { class: "embed-preview", role: "group", "aria-label": "Preview" });
  const script = snippet("Script", "The stations become part of your page.", status);
  const iframe = snippet("Iframe", FOR_FRAMES, status);
  const moment = new EmbeddedMoment(page, show, showSnippets);
  const meeting = meetingChoice(setUp.shared, show);
  const controls = choiceControls(choices, show);

  /** In a meeting each visitor has one machine, as from Share's link. */
  function withMeeting(plain: SetUp): SetUp {
    if (!meeting.isOn()) return { ...plain, shared: meeting.applyTo(plain.shared) };
    return { shared: {}, machines: [carriedSettings({ ...sharing, settings: meeting.applyTo(sharing.settings) })] };
  }

  function show(): void {
    const stations = previewAttributes(location.href, withMeeting(moment.previewed), choices, randomNodeId());
    preview.replaceChildren(
      ...stations.map((attributes, index) => h("econet-station", { id: `preview-${index}`, ...attributes })),
    );
    showSnippets();
  }

  function showSnippets(): void {
    const published = withMeeting(moment.published);
    const meets = meeting.isOn();
    // A meeting always waits for a click, always has a new disc, and never starts again.
    const written: EmbedChoices = meets ? { start: "load", controls: choices.controls, scratch: false } : choices;
    for (const part of [moment.element, ...controls.notForMeetings]) part.hidden = meets;
    const isSaved = !!published.shared.snapshot;
    script.text.value = scriptSnippet(location.href, published, written);
    iframe.text.value = iframeSnippet(location.href, published, written);
    iframe.purpose.data = published.machines.length > 1 && !isSaved ? FOR_SEVERAL_FRAMES : FOR_FRAMES;
    controls.scratch.disabled = isSaved;
    controls.reset.disabled = !isSaved && !choices.scratch;
    network.textContent = meets
      ? MEETING
      : choices.scratch || isSaved
        ? AFRESH
        : isHosted
          ? ON_THE_HOSTED_NETWORK
          : ON_THEIR_OWN;
    status.textContent = "";
  }

  show();
  const body = [
    controls.element,
    meeting.element,
    moment.element,
    preview,
    network,
    ...warnings(setUp).map((text) => h("p", { class: "notice" }, text)),
    script.element,
    iframe.element,
    status,
  ];
  void ask(document, { title: "Embed this set-up", body, dismissal: "Close", wide: true, sheet }).then(() =>
    moment.close(),
  );
}

function choiceControls(
  choices: EmbedChoices,
  changed: () => void,
): { element: HTMLElement; scratch: HTMLInputElement; reset: HTMLSelectElement; notForMeetings: HTMLElement[] } {
  const choose = (choice: Partial<EmbedChoices>): void => (Object.assign(choices, choice), changed());
  const start = h("select", { autofocus: true }, ...options(STARTS));
  start.onchange = () => choose({ start: STARTS[start.selectedIndex][0] });
  const controls = checkbox("A bar of keys", (on) => choose({ controls: on }));
  const scratch = checkbox("A new disc at each visit", (on) => choose({ scratch: on }));
  controls.input.checked = choices.controls;
  scratch.input.checked = choices.scratch;
  const { resetAfter = "" } = choices;
  const isListed = RESETS.some(([seconds]) => seconds === resetAfter);
  const reset = h(
    "select",
    {},
    ...options(isListed ? RESETS : [...RESETS, [resetAfter, `after ${resetAfter} seconds`]]),
  );
  reset.value = resetAfter;
  reset.onchange = () => choose({ resetAfter: reset.value });
  const fields = [field("Switch on", start), controls.label, scratch.label, field("Left alone, start again", reset)];
  const notForMeetings = fields.filter((choice) => choice !== controls.label);
  return {
    element: h("div", { class: "row embed-choices" }, ...fields),
    scratch: scratch.input,
    reset,
    notForMeetings,
  };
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
  purposeText: string,
  status: HTMLElement,
): { element: HTMLElement; text: HTMLTextAreaElement; purpose: Text } {
  const purpose = new Text(purposeText);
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
  return { element, text, purpose };
}
