// The click without which a station meets nobody. Until then it has contacted only its own site.

import { Lifetime } from "../../../base/lifetime.ts";
import { Listeners } from "../../../base/listeners.ts";
import type { StationSettings } from "../../../browser/settings.ts";
import { siteInfo } from "../../../browser/site.ts";
import { brokerName, chooseRoute } from "../../../browser/webrtc/route.ts";
import { h } from "../../dom.ts";
import { restyle, styleSheet } from "../../theme.ts";
import type { StationSession } from "../session.ts";
import type { Powered } from "./attend.ts";
import css from "./meeting.css?inline";

const sheet = styleSheet(css);
/** One click does for all the page's stations in a meeting, and for their restarts. */
const agreed = new Set<string>();
const agreements = new Listeners();

/** Resolves after the click, with a way to put a session in the meeting. Rejects if a setting is wrong. */
export async function askToMeet(
  power: Powered,
  settings: StationSettings,
  lifetime: Lifetime,
): Promise<(session: StationSession) => void> {
  const { view, element } = power.host;
  const { poster } = view;
  const broker = brokerName(chooseRoute(settings, (await lifetime.during(siteInfo())).signalling));
  const terms = JSON.stringify([settings.room, settings.broker, settings.ice]);
  restyle(element as HTMLElement, sheet);

  if (!agreed.has(terms)) {
    const warning = h(
      "div",
      { class: "warning", part: "meeting-warning", id: "warning" },
      h("b", {}, "You will meet strangers."),
      ` Everybody who opens this shares one network. They and ${broker} will see your IP address, but none of your files.`,
    );
    poster.show("off", settings.model, "Switch on and meet them");
    poster.element.append(warning);
    poster.button.setAttribute("aria-describedby", warning.id);
    const asking = new Lifetime(lifetime);
    asking.add(() => warning.remove());
    // The bar of keys, or a script, can click the poster without anybody's having chosen to.
    const agree = ({ isTrusted }: Event): void => {
      if (!isTrusted) return;
      agreed.add(terms);
      agreements.emit();
      poster.show("starting");
      view.takeKeysUnlessTouched();
    };
    poster.element.addEventListener("click", agree, { signal: asking.signal });
    await lifetime.during(
      new Promise<void>((resolve) => asking.add(agreements.add(() => agreed.has(terms) && resolve()))),
    );
    asking.end();
    poster.show("starting");
  }
  return lifetime.during((await import("./attend.ts")).prepareToAttend(power, settings));
}
