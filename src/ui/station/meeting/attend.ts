// A station in a meeting: who else is here, and what to do when its network changes under it.

import { counted } from "../../../base/text.ts";
import type { StationSettings } from "../../../browser/settings.ts";
import { meetingKey, type RoomMeeting, shareMeeting } from "../../../browser/webrtc/meeting.ts";
import { FILE_SERVER_STATION } from "../../../econet/address.ts";
import type { MeetingStatus } from "../../../wire/meeting/attendee.ts";
import { setText } from "../../controls.ts";
import { h } from "../../dom.ts";
import type { SessionHost, StationSession } from "../session.ts";

const NEW_DISC = "Another browser has the file server now. What was saved on the last one is not there: log on again.";

/** What is needed of a `Power`. */
export interface Powered {
  readonly host: SessionHost;
  restart(reason: string): void;
}

export async function prepareToAttend(
  power: Powered,
  settings: StationSettings,
): Promise<(session: StationSession) => void> {
  const key = await meetingKey(settings);
  return (session) => {
    const { thing: meeting, release } = shareMeeting(settings, key);
    session.lifetime.add(release);
    session.services.meeting = meeting;
    showCompany(meeting, power, session);
    tellOfNewDiscs(meeting, power, session);
    // A new number needs a BREAK, and a visitor cannot be expected to know how the program was started.
    const startAgain = (): void => {
      const { program, autotype, autoboot } = session.settings;
      if (program || autotype || autoboot) power.restart("The station was restarted, because its number was taken");
    };
    power.host.element.addEventListener("econet-renumbered", startAgain, { signal: session.lifetime.signal });
  };
}

function describe({ state, others, problem }: MeetingStatus): string {
  if (state === "connecting") return "Looking for others…";
  if (state === "away") return `The others could not be reached. ${problem} This page keeps trying.`;
  return others === 0 ? "Nobody else is here yet." : `${counted(others, "other is", "others are")} here.`;
}

function showCompany(meeting: RoomMeeting, { host }: Powered, { lifetime }: StationSession): void {
  const line = h("p", { class: "company", part: "meeting", role: "status" });
  const show = (): void => {
    setText(line, describe(meeting.status));
    line.classList.toggle("found", meeting.status.others > 0);
  };
  host.view.addUnderScreen(line);
  lifetime.add(() => line.remove());
  lifetime.add(meeting.changed.add(show));
  show();
}

/** Only somebody who has used the old disc is told. */
function tellOfNewDiscs(meeting: RoomMeeting, { host }: Powered, { lifetime }: StationSession): void {
  let used = "";
  const hearFrame = (event: Event): void => {
    if ((event as CustomEvent).detail.to === FILE_SERVER_STATION) used ||= meeting.status.server;
  };
  host.element.addEventListener("econet-frame", hearFrame, { signal: lifetime.signal });
  const look = (): void => {
    const { server } = meeting.status;
    if (!used || !server || server === used) return;
    used = "";
    host.advise({ text: NEW_DISC, topic: "meeting" });
  };
  lifetime.add(meeting.changed.add(look));
}
