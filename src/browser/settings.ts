// Every setting, one row each. A setting is a URL parameter of the page and, unless its row says otherwise, an attribute
// of <econet-station>. All lists of settings, and their types, come from this table. A test holds the manual to it.

import { type ClockRate, DEFAULT_CLOCK_KHZ, MAX_CLOCK_KHZ, MIN_CLOCK_KHZ } from "../board/line-clock.ts";
import { MODELS } from "../board/address-decode.ts";
import { isStationNumber } from "../econet/address.ts";
import { isKeyName, KEY_NAMES } from "../machine/key-names.ts";
import { MAX_SEATS, MIN_SEATS } from "../wire/meeting/seats.ts";
import { DEFAULT_ROOM } from "../wire/names.ts";
import { kindOfRoom, MAX_ROOM_LENGTH, meetingRoom, roomOfItsOwn, temporaryRoom } from "./rooms.ts";

interface Parser<Value> {
  /** Undefined for text that it cannot use. */
  parse(text: string): Value | undefined;
  default: Value | undefined;
  /** Why such text is refused. Without this, the default stands in for it. */
  expected?: string;
  /** Text is otherwise trimmed, and an empty one counts as none. */
  verbatim?: true;
}

export interface Setting extends Parser<unknown> {
  /** In the address, each station has its own (`model2`), or all share the network's, or it is the page's. */
  scope: "station" | "network" | "page";
  /**
   * What it could do to a visitor, if a stranger's link chose it.
   * - none: it brings no code or files, and lets nobody in.
   * - acts: it types, boots or connects as soon as the station starts.
   * - file: it names files to fetch, which act unless they are the site's own.
   * - route: it could change an invitation that stands.
   * - intrudes: it is never safe beside the visitor's things, even if they seem to have none.
   */
  risk: "none" | "acts" | "file" | "route" | "intrudes";
  /** Picks out the values that do not carry the risk. */
  harmlessIf?(text: string): boolean;
  /** A change does not restart the machine. */
  live?: true;
  /** Share puts it in its link. Rooms, numbers and ways to other computers are the sender's own. */
  shared?: true;
  /** It gives the machine something to run. */
  starts?: true;
  /** It is about reaching other computers. */
  connects?: true;
  /** The Sinclair page's devices have it too. */
  sinclair?: true;
  /** It is not an attribute. */
  addressOnly?: true;
}

/** Each costs about a fifth of a core, and all those on one page share a thread. */
export const MAX_BESIDE = 5;
const [MIN_SPEED, MAX_SPEED] = [0.1, 100];
const MAX_PAD_CONTROLS = 24;
const MAX_QUOTED_LENGTH = 80;

/** Checked by whatever uses it. */
const TEXT = { parse: (text: string): string | undefined => text || undefined, default: undefined };
const SWITCH = { parse: isOn, default: false, verbatim: true } as const;
const ADDRESSES = { parse: splitAddresses, default: [] as string[] };
const STATION = { parse: stationFrom, default: undefined, expected: "a station number is from 1 to 254" };
const MODEL = { ...oneOf(...MODELS), expected: `the models are ${MODELS.join(" and ")}` };
const ON_OR_OFF = { parse: switchFrom, default: true, expected: "it is on or off" };
const BESIDE = between(0, MAX_BESIDE);
const PANELS = ["files", "users", "class", "printer", "monitor"] as const;
const PANEL = { ...oneOf(...PANELS), default: undefined, expected: `the panels are ${PANELS.join(", ")}` };
const SECONDS = { parse: secondsFrom, default: undefined, expected: "it is a number of seconds, such as 120" };
const ROOM = {
  parse: roomFrom,
  default: DEFAULT_ROOM,
  expected: `a room's name has at most ${MAX_ROOM_LENGTH} characters`,
};
const MEET = {
  parse: (text: string) => roomFrom(text.normalize().toLowerCase()),
  default: undefined,
  expected: `a meeting's name has at most ${MAX_ROOM_LENGTH} characters`,
};
const SEATS = { ...between(MIN_SEATS, MAX_SEATS), default: MAX_SEATS };
const CLOCK = {
  parse: clockFrom,
  default: DEFAULT_CLOCK_KHZ,
  expected: `the clock is ${MIN_CLOCK_KHZ} to ${MAX_CLOCK_KHZ} (in kHz), 0 for none, or max`,
};
const PAD = {
  parse: padFrom,
  default: undefined,
  expected: `it is up to ${MAX_PAD_CONTROLS} pairs such as left=Z,fire=RETURN,Map=M, and the keys are ${KEY_NAMES}`,
};
const SPEED = {
  parse: speedFrom,
  default: 1,
  expected: `the speed is ${MIN_SPEED} to ${MAX_SPEED} times a real machine's, or max`,
};

const TABLE = {
  station: { ...STATION, scope: "station", risk: "none", sinclair: true },
  model: { ...MODEL, scope: "station", risk: "none", shared: true },
  tube: { ...SWITCH, scope: "station", risk: "none", shared: true },
  rom: { ...TEXT, scope: "station", risk: "file", shared: true },
  "extra-roms": { ...ADDRESSES, scope: "station", risk: "file", shared: true },
  disc: { ...TEXT, scope: "station", risk: "file", live: true, shared: true },
  "second-disc": { ...TEXT, scope: "station", risk: "file", live: true, shared: true },
  autoboot: { ...SWITCH, scope: "station", risk: "acts", live: true, shared: true, starts: true },
  autotype: { ...TEXT, verbatim: true, scope: "station", risk: "acts", live: true, shared: true, starts: true },
  program: { ...TEXT, scope: "station", risk: "file", live: true, shared: true, starts: true },
  keys: { ...oneOf("natural", "physical"), scope: "station", risk: "none", live: true, shared: true },
  pad: { ...PAD, scope: "station", risk: "none", live: true, shared: true },
  speed: { ...SPEED, scope: "station", risk: "none", live: true, shared: true },
  start: { ...oneOf("load", "visible", "click"), scope: "station", risk: "none", live: true },
  controls: { ...SWITCH, scope: "station", risk: "none", live: true },

  room: { ...ROOM, scope: "network", risk: "intrudes", harmlessIf: isOrdinaryRoom, sinclair: true },
  scratch: { ...SWITCH, scope: "network", risk: "none" },
  snapshot: { ...TEXT, scope: "network", risk: "file", shared: true, starts: true },
  "reset-after": { ...SECONDS, scope: "network", risk: "none", live: true },
  resume: { ...SWITCH, scope: "network", risk: "none", live: true },
  clock: { ...CLOCK, scope: "network", risk: "none", live: true, shared: true },
  server: { ...ON_OR_OFF, scope: "network", risk: "none", live: true, sinclair: true },
  files: { ...TEXT, scope: "network", risk: "file", live: true, shared: true, sinclair: true },
  gateway: { ...TEXT, scope: "network", risk: "acts", harmlessIf: isNoGateway, connects: true, sinclair: true },
  join: { ...TEXT, scope: "network", risk: "none", connects: true, sinclair: true },
  meet: { ...MEET, scope: "network", risk: "none", shared: true, connects: true },
  seats: { ...SEATS, scope: "network", risk: "none", shared: true, connects: true },
  broker: { ...TEXT, scope: "network", risk: "route", connects: true, sinclair: true },
  ice: { ...TEXT, scope: "network", risk: "route", connects: true, sinclair: true },

  muted: { ...SWITCH, scope: "station", risk: "none", addressOnly: true },
  unplugged: { ...SWITCH, scope: "station", risk: "none", addressOnly: true },
  beside: { ...BESIDE, scope: "page", risk: "none", addressOnly: true },
  view: { ...oneOf("full", "bare"), expected: undefined, scope: "page", risk: "none", addressOnly: true },
  panel: { ...PANEL, scope: "page", risk: "none", addressOnly: true },
} as const satisfies Record<string, Setting>;

type Table = typeof TABLE;
type NamesWith<Columns> = { [Name in SettingName]: Table[Name] extends Columns ? Name : never }[SettingName];
export type CamelCase<Name> = Name extends `${infer First}-${infer Rest}`
  ? `${First}${Capitalize<CamelCase<Rest>>}`
  : Name;

export type SettingName = keyof Table;
export type AttributeName = Exclude<SettingName, NamesWith<{ addressOnly: true }>>;
export type ValueOf<Name extends SettingName> = NonNullable<ReturnType<Table[Name]["parse"]>> | Table[Name]["default"];
/** With `scratch`, `snapshot` or `meet`, `room` is a temporary one. */
export type StationSettings = { [Name in AttributeName as CamelCase<Name>]: ValueOf<Name> };
export type PageSettings = { [Name in NamesWith<{ scope: "page" }>]: ValueOf<Name> };
/** Settings by name, as they were typed. The station checks them, so that it can name a fault. */
export type Settings = Record<string, string>;

export const SETTINGS: Readonly<Record<SettingName, Setting>> = TABLE;
export const ATTRIBUTES = settingsWhere(({ addressOnly }) => !addressOnly) as AttributeName[];
export const ROOM_SETTINGS = ["room", "scratch", "snapshot", "meet"] as const;
export const FILE_SETTINGS = settingsWhere(({ risk }) => risk === "file");

/** Through these a station in a scratch room could still reach the visitor's other tabs. */
export const WAYS_OUT = settingsWhere(({ connects, risk }) => connects && risk !== "route");

export function settingsWhere(isWanted: (setting: Setting) => unknown): SettingName[] {
  return (Object.keys(SETTINGS) as SettingName[]).filter((name) => isWanted(SETTINGS[name]));
}

/** Those of `texts` whose rows are wanted. */
export function textsWhere(texts: Settings, isWanted: (setting: Setting) => unknown): Settings {
  const names: string[] = settingsWhere(isWanted);
  return Object.fromEntries(Object.entries(texts).filter(([name]) => names.includes(name)));
}

export class SettingError extends Error {
  override readonly name = "SettingError";

  constructor(
    readonly setting: SettingName,
    value: string,
    reason: string,
    options?: ErrorOptions,
  ) {
    const shown = value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value;
    super(`${setting}="${shown}" cannot be used: ${reason}.`, options);
  }
}

/** Throws a `SettingError`. */
export function readSetting<Name extends SettingName>(name: Name, given?: string | null): ValueOf<Name> {
  const { parse, expected, verbatim, default: usual } = SETTINGS[name];
  const text = (verbatim ? given : given?.trim() || null) ?? null;
  if (text === null) return usual as ValueOf<Name>;
  const value = parse(text);
  if (value === undefined && expected) throw new SettingError(name, text, expected);
  return (value ?? usual) as ValueOf<Name>;
}

export function readSettings(textOf: (name: AttributeName) => string | null): StationSettings {
  const ignored = ignoredBeside(textOf("snapshot"), textOf("meet"));
  const values = ATTRIBUTES.map((name) => [
    camelCase(name),
    readSetting(name, ignored.includes(name) ? null : textOf(name)),
  ]);
  return { ...Object.fromEntries(values), room: roomAskedFor(...ROOM_SETTINGS.map(textOf)) };
}

/** A saved network is always on its own, and a meeting has no other way out. */
export function ignoredBeside(snapshot?: string | null, meet?: string | null): SettingName[] {
  return snapshot?.trim() ? WAYS_OUT : meet?.trim() ? ["join", "gateway"] : [];
}

/** Whether text asks for anything, rightly or not. An empty one does not, nor does a switch that is off. */
export function isGiven(name: SettingName, text: string | undefined): boolean {
  return !!(SETTINGS[name].verbatim ? readSetting(name, text) : text?.trim());
}

/** Whether a machine with these settings runs something as it starts. */
export function startsSomething(texts: Settings): boolean {
  return settingsWhere(({ starts }) => starts).some((name) => isGiven(name, texts[name]));
}

/** A switch is on when it is present, unless its value says that it is off. */
export function isOn(value: string | null | undefined): boolean {
  return typeof value === "string" && switchFrom(value.trim()) !== false;
}

/** The addresses in one of the `FILE_SETTINGS`. */
export function addressesIn(name: SettingName, text?: string | null): string[] {
  return [readSetting(name, text) ?? []].flat() as string[];
}

/** The room that the `ROOM_SETTINGS` ask for, before they have been checked. */
export function roomAskedFor(...[room, scratch, snapshot, meet]: (string | null | undefined)[]): string {
  const name = room?.trim() || DEFAULT_ROOM;
  if (snapshot?.trim()) return roomOfItsOwn(`${name} ${snapshot.trim()}`);
  if (meet?.trim()) return meetingRoom(MEET.parse(meet.trim()) ?? "");
  return isOn(scratch) ? temporaryRoom(name) : name;
}

export function roomNamedBy(element: Element): string {
  return roomAskedFor(...ROOM_SETTINGS.map((name) => element.getAttribute(name)));
}

export function isNoGateway(text: string): boolean {
  return text.toLowerCase() === "off";
}

/** The others are made for a guest, and other computers can reach them. */
function isOrdinaryRoom(text: string): boolean {
  return ["kept", "scratch"].includes(kindOfRoom(text));
}

export function camelCase(name: string): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** In any letter case. The first is the default. */
function oneOf<Choice extends string>(...choices: Choice[]): Parser<Choice> & { default: Choice } {
  return {
    parse: (text) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
    default: choices[0],
    expected: `it is ${choices.join(" or ")}`,
  };
}

/** A `data:` URL has one comma of its own. */
function splitAddresses(text: string): string[] {
  return (text.match(/\s*data:[^,]*,[^,]*|[^,]+/gi) ?? []).map((address) => address.trim()).filter(Boolean);
}

/** A multiple of real speed. */
function speedFrom(text: string): number | "max" | undefined {
  if (text.toLowerCase() === "max") return "max";
  const speed = Number(/^(\d*\.?\d+) ?[x×]?$/i.exec(text)?.[1]);
  return speed >= MIN_SPEED && speed <= MAX_SPEED ? speed : undefined;
}

export interface PadControl {
  /** A direction, or the label of a button. */
  name: string;
  key: string;
}

function padFrom(text: string): PadControl[] | undefined {
  const pairs = text.split(",").filter((pair) => pair.trim());
  const controls = pairs.map((pair) => {
    const [, name = "", key = ""] = /^(.+)=(.+)$/s.exec(pair.trim()) ?? [];
    return { name: name.trim(), key: key.trim().toUpperCase() };
  });
  return controls.length <= MAX_PAD_CONTROLS && controls.every(({ key }) => isKeyName(key)) ? controls : undefined;
}

function secondsFrom(text: string): number | undefined {
  return /^\d*\.?\d+$/.test(text) ? Number(text) : undefined;
}

function stationFrom(text: string): number | undefined {
  return /^\d+$/.test(text) && isStationNumber(Number(text)) ? Number(text) : undefined;
}

/** A whole number. The least is the default. */
function between(least: number, most: number): Parser<number> & { default: number } {
  return {
    parse: (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
    default: least,
    expected: `it is a number from ${least} to ${most}`,
  };
}

function roomFrom(text: string): string | undefined {
  return text.length <= MAX_ROOM_LENGTH ? text : undefined;
}

function clockFrom(text: string): ClockRate | undefined {
  if (text.toLowerCase() === "max") return "max";
  const kHz = Number(/^(\d+(?:\.\d+)?) ?(?:kHz)?$/i.exec(text)?.[1]);
  return kHz === 0 || (kHz >= MIN_CLOCK_KHZ && kHz <= MAX_CLOCK_KHZ) ? kHz : undefined;
}

function switchFrom(text: string): boolean | undefined {
  return /^(on|yes|true|1)$/i.test(text) ? true : /^(off|no|false|0)$/i.test(text) ? false : undefined;
}
