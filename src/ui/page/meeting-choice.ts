// The controls with which Share and Embed make a meeting.

import { MAX_ROOM_LENGTH } from "../../browser/rooms.ts";
import type { Settings } from "../../browser/settings.ts";
import { MAX_SEATS, MIN_SEATS } from "../../wire/meeting/seats.ts";
import { randomNodeId } from "../../wire/names.ts";
import { checkbox, field, options } from "../controls.ts";
import { h } from "../dom.ts";
import { nameBox } from "../parts/ask.ts";

const SEATS = Array.from({ length: MAX_SEATS - MIN_SEATS + 1 }, (_, index) => `${MIN_SEATS + index}`);

export interface MeetingChoice {
  element: HTMLElement;
  isOn(): boolean;
  /** `settings` with the meeting that has been chosen, or with none. */
  applyTo(settings: Settings): Settings;
}

/** It begins as the page's own settings, `current`, have it. */
export function meetingChoice(current: Settings, changed: () => void): MeetingChoice {
  const suggested = current.meet?.trim() || randomNodeId();
  const name = nameBox(suggested, { size: 12, maxlength: MAX_ROOM_LENGTH });
  name.oninput = changed;
  const seats = h("select", { onchange: changed }, ...options(SEATS.map((count) => [count, count] as const)));
  seats.value = SEATS.find((count) => Number(count) === Number(current.seats)) ?? `${MAX_SEATS}`;
  const details = h("span", { class: "row" }, field("Meeting's name", name), field("Seats", seats));
  const { label, input } = checkbox("Strangers who open it meet each other", (on) => {
    details.hidden = !on;
    changed();
  });
  input.checked = !!current.meet?.trim();
  details.hidden = !input.checked;
  return {
    element: h("div", { class: "row" }, label, details),
    isOn: () => input.checked,
    applyTo(settings) {
      const others = Object.entries(settings).filter(([setting]) => setting !== "meet" && setting !== "seats");
      return {
        ...(input.checked && { meet: name.value.trim() || suggested }),
        ...(input.checked && seats.value !== `${MAX_SEATS}` && { seats: seats.value }),
        ...Object.fromEntries(others),
      };
    },
  };
}
