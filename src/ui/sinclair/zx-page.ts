import { formatAddress, isStationNumber } from "../../econet/address.ts";
import { SERVER_KINDS } from "../../servers/server-kinds.ts";
import { PORT_MAPS } from "../../sinclair/zx/card-decode.ts";
import { claimZxSeat, ZxStation } from "../../sinclair/zx/zx-station.ts";
import { card, field } from "../controls.ts";
import { h } from "../dom.ts";
import { CardView } from "./card-view.ts";
import { Complaint, MessageForm, textInput } from "./parts.ts";
import { ProgramPicker } from "./program-picker.ts";
import type { Shell } from "./shell.ts";
import { ZxConsole } from "./zx-console.ts";

const SUMMARY =
  "A network device with a small host, and not a Spectrum: the ZXNETUSB Ethernet card, with a Z80 to drive it. " +
  "It is a station on the same Econet as the BBC Micros.";
/** As the station's own program has it. */
const LONGEST_LINE = 200;

export async function showZx(shell: Shell): Promise<void> {
  const settings = shell.settings();
  const map = shell.choice("map", PORT_MAPS);

  const complaint = new Complaint();
  const screen = new ZxConsole((key) => complaint.guard(() => zx.type(key)));
  const view = new CardView();
  const form: MessageForm = new MessageForm(complaint, () => enter(lineFor(form, zx.station), form.message));
  const keyboard = textInput({ class: "wide", placeholder: "*CAT $" });
  const others = h("span");
  const picker = new ProgramPicker(map, (options, name) => {
    zx.restart(options);
    screen.clear(name);
    view.clear();
    form.button.disabled = options.program !== undefined;
  });
  function enter(line: string, source: HTMLInputElement): void {
    // Phones curl quotes and join dashes as they are typed.
    zx.type(`${line.replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[–—]/g, "-")}\n`);
    source.value = "";
  }
  const typing = complaint.form(
    () => enter(keyboard.value, keyboard),
    field("Type at the Z80", keyboard),
    h("button", {}, "Enter"),
  );
  const company = h("p", { class: "muted" }, others, shell.newTab("Open a BBC Micro in a new tab", "index.html"), ".");
  shell.show(
    "zx",
    SUMMARY,
    [card("", "Console", screen.element, form.element, typing, complaint.element, company)],
    [card("", "Program", picker.element), card("", "Card", view.element)],
  );

  const { room, seat } = await shell.plugIn(settings, (room) => claimZxSeat(room, settings.station));
  const zx = new ZxStation(seat, { map });
  screen.follow(zx);
  view.follow(zx);
  const listOthers = (): void => {
    const stations = room.roster.stations().filter(({ address }) => address !== zx.station && !SERVER_KINDS[address]);
    const names = stations.map(({ address, kind }) => `${formatAddress(address)} (${kind})`);
    others.textContent = names.length > 0 ? `Also here: ${names.join(", ")}. ` : "No other machine is here yet. ";
    form.suggest(stations.find(({ address }) => isStationNumber(address))?.address);
  };
  room.roster.changed.add(listOthers);
  listOthers();
}

/** What must be typed at the station's own program to send the form's message. */
function lineFor({ to, message }: MessageForm, ownStation: number): string {
  const [address, net = "0", station] = /^(?:(\d{1,3})\.)?(\d{1,3})$/.exec(to.value.trim()) ?? [];
  if (!address || Number(net) > 0xff || !isStationNumber(Number(station))) {
    throw new RangeError("Send to a station from 1 to 254, or to one on another net as net.station");
  }
  if (Number(net) === 0 && Number(station) === ownStation) {
    throw new RangeError(`This is station ${ownStation}, and a station cannot hear itself`);
  }
  if (!message.value.trim()) throw new RangeError("The message is empty");
  const line = `${address} ${message.value}`;
  if (line.length > LONGEST_LINE)
    throw new RangeError(`The message is ${line.length - LONGEST_LINE} characters too long`);
  return line;
}
