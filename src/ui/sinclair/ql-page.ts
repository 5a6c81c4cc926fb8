import { LAST_QL_STATION, QL_BROADCAST } from "../../sinclair/ql/block.ts";
import { MAX_QL_FILE_BYTES, type Parcel } from "../../sinclair/ql/parcel.ts";
import { claimQlSeat, qlRoomName, QlStation } from "../../sinclair/ql/ql-station.ts";
import { card, fileButton } from "../controls.ts";
import { h } from "../dom.ts";
import { SettingError, type StationSettings } from "../../browser/settings.ts";
import { LineView } from "./line-view.ts";
import { Complaint, MessageForm } from "./parts.ts";
import { QlLog } from "./ql-log.ts";
import type { Shell } from "./shell.ts";

const SUMMARY =
  "A network device with a small host, and not a QL: the ZX8302 chip, with a driver that works its two network bits. " +
  "Each tab is a station on one QL line, which is separate from the Econet.";

export async function showQl(shell: Shell): Promise<void> {
  const settings = qlSettings(shell);
  const complaint = new Complaint();
  const log = new QlLog();
  const line = new LineView();
  let unsentFile: File | null = null;
  const unsent = h("span", { class: "muted" });
  const form: MessageForm = new MessageForm(complaint, () => {
    const file = unsentFile;
    return Promise.all([file && sendFile(file), (form.message.value !== "" || !file) && sendMessage()]);
  });
  const picker = fileButton("Send a file…", ([file]) => complaint.guard(() => sendFile(file)));
  const noise = h("input", { type: "checkbox" });
  const others = h("span");

  async function send(parcel: Parcel): Promise<void> {
    const to = form.to.value.trim();
    if (!/^\d+$/.test(to))
      throw new RangeError(`Send to a station from 1 to ${LAST_QL_STATION}, or to ${QL_BROADCAST} for everybody`);
    if (noise.checked) ql.spoilNextBlock();
    noise.checked = false;
    await log.sending(Number(to), parcel, (options) => ql.send(Number(to), parcel, options));
  }

  // What does not get there is kept, ready for another try.
  async function sendMessage(): Promise<void> {
    const text = form.message.value;
    if (!text) throw new RangeError("Type a message or choose a file");
    form.message.value = "";
    await send({ text }).catch((error: Error) => {
      form.message.value ||= text;
      throw error;
    });
  }

  function keepUnsent(file: File | null): void {
    unsentFile = file;
    unsent.textContent = file && `Send will try ${file.name} again.`;
  }

  async function sendFile(file: File): Promise<void> {
    keepUnsent(null);
    if (file.size > MAX_QL_FILE_BYTES)
      throw new RangeError(`At most 1 MB can be sent, and ${file.name} is ${file.size} bytes`);
    await send({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }).catch((error: Error) => {
      keepUnsent(file);
      throw error;
    });
  }

  const sending = card(
    "",
    "Talk",
    form.element,
    h("p", { class: "row" }, ...picker, unsent),
    h("label", { class: "row" }, noise, "Corrupt the next block"),
    complaint.element,
    h(
      "p",
      { class: "muted" },
      others,
      shell.newTab("Open another station in a new tab", "sinclair.html", { machine: "ql" }),
      `. Station ${QL_BROADCAST} is everybody.`,
    ),
    otherComputers(settings),
  );
  shell.show("ql", SUMMARY, [sending], [card("", "Log", log.element)], [card("", "The line", line.element)]);

  const { room, seat } = await shell.plugIn(settings, (room) => claimQlSeat(room, settings.station));
  const ql = new QlStation(seat, Math.random);
  ql.received.add((delivery) => log.received(delivery));
  ql.problem.add((problem) => log.problem(problem));
  ql.attempted.add((attempt) => line.add(attempt));
  const listOthers = (): void => {
    const numbers = room.roster
      .stations()
      .flatMap(({ address }) => (address === ql.station || address > LAST_QL_STATION ? [] : address));
    others.textContent =
      numbers.length > 0 ? `Also on the line: ${numbers.join(", ")}. ` : "No other station is on the line yet. ";
    form.suggest(numbers[0] ?? (ql.station === 1 ? 2 : 1));
  };
  room.roster.changed.add(listOthers);
  listOthers();
}

function qlSettings(shell: Shell): StationSettings {
  const given = shell.parameter("station");
  const station = given === undefined ? undefined : Number(given);
  if (given !== undefined && !(/^\d+$/.test(given) && station! >= 1 && station! <= LAST_QL_STATION)) {
    throw new SettingError("station", given, `a QL's station number is from 1 to ${LAST_QL_STATION}`);
  }
  const settings = shell.settings(["room", "join", "broker", "ice"]);
  return { ...settings, station, room: qlRoomName(settings.room), server: false, gateway: "off" };
}

/** The BBC Micro's invitation panel, with links that lead back to this page. */
function otherComputers({ room, join, broker, ice }: StationSettings): HTMLElement {
  document.documentElement.dataset.econetGuestPage = "sinclair.html?machine=ql";
  const panel = document.createElement("econet-invite");
  for (const [name, value] of Object.entries({ room, join, broker, ice })) if (value) panel.setAttribute(name, value);
  const ontoggle = (): Promise<unknown> => import("../invite/element.ts");
  return h("details", { ontoggle }, h("summary", {}, "Other computers"), panel);
}
