// What Share opens. It is loaded then.

import { counted, messageOf } from "../../base/text.ts";
import { isLoopback } from "../../browser/local-network.ts";
import { startsSomething } from "../../browser/settings.ts";
import { pageAddresses } from "../../browser/webrtc/invitation-links.ts";
import { button, copyText } from "../controls.ts";
import { type Child, download, h } from "../dom.ts";
import { ask } from "../parts/ask.ts";
import { styleSheet } from "../theme.ts";
import { meetingChoice } from "./meeting-choice.ts";
import type { PageStation } from "./page-station.ts";
import { carriedSettings, type Sharing, sharingLink, sharingOf } from "./shared-program.ts";
import type { PageStations } from "./stations.ts";

/** Some messaging apps take no more. */
const SAFE_LENGTH = 2000;
const sheet = styleSheet(".offer input { flex: 1 1 14em; min-width: 0; } .offer { display: contents; }");

export async function showShareDialog(page: PageStations): Promise<void> {
  const machine = page.current;
  const [sharing, [address]] = await Promise.all([sharingOf(page), pageAddresses()]);
  const status = h("p", { role: "status" });
  let offer = h("div");
  const meeting = meetingChoice(page.shared, show);
  function show(): void {
    const settings = meeting.applyTo(sharing.settings);
    const stale = offer;
    offer = h("div", { class: "offer" }, ...contents(machine, { ...sharing, settings, address, status }));
    stale.replaceWith(offer);
    status.textContent = "";
  }
  show();
  const body = [
    offer,
    meeting.element,
    h("p", { class: "muted" }, "To bring a friend onto this network, use Invite, under “Other computers”."),
    status,
  ];
  const title = sharing.program ? "Share this program" : "Share this set-up";
  void ask(document, { title, body, dismissal: "Close", wide: true, sheet });
}

interface Offer extends Sharing {
  address: string;
  status: HTMLElement;
}

function contents(machine: PageStation, { address, status, ...sharing }: Offer): Child[] {
  const { station } = machine.element;
  const { program } = sharing;
  let link: string;
  try {
    link = sharingLink({ page: address, ...sharing });
  } catch (error) {
    return [
      h("p", { class: "error" }, messageOf(error)),
      program && h("p", {}, "Send it as a file instead. Your friend can drop that on their Files panel."),
      program && button("Download the program", () => download("Program", program), "primary"),
    ];
  }
  const text: HTMLInputElement = h("input", {
    readonly: true,
    value: link,
    class: "mono",
    "aria-label": "Link",
    onfocus: () => text.select(),
  });
  const copy = button(
    "Copy link",
    async () => {
      text.select();
      status.textContent = (await copyText(link)) ? "Link copied." : "It is selected: now copy it.";
    },
    "primary",
  );
  copy.autofocus = true;
  return [
    h(
      "p",
      {},
      program
        ? `This link holds the program in station ${station}, ${counted(program.length, "byte")} of BASIC, and runs it for whoever opens it. Your files stay here.`
        : startsSomething(carriedSettings(sharing))
          ? "This link opens a machine like this one, and starts it in the same way. Your files stay here."
          : `${machine.name} has no BASIC program in memory, so this link only opens a machine like it. Type or load one, and the link will run it.`,
    ),
    h(
      "div",
      { class: "row" },
      text,
      copy,
      h("a", { class: "button", href: link, target: "_blank", rel: "noopener" }, "Try it"),
    ),
    link.length > SAFE_LENGTH &&
      h(
        "p",
        { class: "notice" },
        `It has ${counted(link.length, "character")}, and some messaging apps cut a link that long.`,
      ),
    address !== location.origin + location.pathname && isLoopback(location.href)
      ? h("p", { class: "notice" }, "It works on your local network, while this computer is serving the page.")
      : isLoopback(address) &&
        h(
          "p",
          { class: "notice" },
          `${location.host} works only on this computer. For a friend, share from a published copy of the site.`,
        ),
  ];
}
