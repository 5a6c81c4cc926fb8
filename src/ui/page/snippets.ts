// The HTML that puts the current set-up on somebody else's page.

import { parseUrl } from "../../base/parse-url.ts";
import { kindOfRoom } from "../../browser/rooms.ts";
import {
  addressesIn,
  FILE_SETTINGS,
  type SettingName,
  type Settings,
  type StationSettings,
  textsWhere,
} from "../../browser/settings.ts";
import { addressOfSetUp, type SetUp, stationsOf } from "./set-up.ts";

const FRAME_WIDTH = 640;
const FRAME_HEIGHT = 480;
const CONTROLS_HEIGHT = 84;

/** What the Embed control offers, over and above the page's own set-up. */
export interface EmbedChoices {
  start: StationSettings["start"];
  controls: boolean;
  scratch: boolean;
  /** In seconds. */
  resetAfter?: string;
}

/** The set-up that starts from a saved network, whose machines have these numbers and bring all else with them. */
export function fromSnapshot({ shared, machines }: SetUp, snapshot: string, stations: number[]): SetUp {
  const handling = (settings: Settings): Settings => textsWhere(settings, ({ live, risk }) => live && risk === "none");
  return {
    shared: { ...handling(shared), snapshot },
    machines: machines.flatMap((own, index) =>
      stations[index] ? { ...handling(own), station: `${stations[index]}` } : [],
    ),
  };
}

export function scriptSnippet(page: string, setUp: SetUp, choices: EmbedChoices): string {
  return [
    openingTag("link", { rel: "stylesheet", href: new URL("embed.css", page).href }),
    tag("script", { type: "module", src: new URL("embed.js", page).href }),
    ...attributesOf(page, withChoices(setUp, choices)).map((attributes) => tag("econet-station", attributes)),
  ].join("\n");
}

/** One frame for each station, or for a whole saved network. Frames from one site hear each other as tabs do. */
export function iframeSnippet(page: string, setUp: SetUp, choices: EmbedChoices): string {
  // Each frame is a page, so `scratch` would keep them apart.
  const { shared, machines } = withChoices(setUp, {
    ...choices,
    scratch: choices.scratch && setUp.machines.length === 1,
  });
  const groups = shared.snapshot ? [machines] : machines.map((machine) => [machine]);
  const frames = groups.map((group, index) =>
    tag("iframe", {
      src: addressOfSetUp(page, { shared: { view: "bare", ...shared }, machines: group }).href,
      title: group.length > 1 ? `${group.length} BBC Micros on an Econet` : `BBC Micro ${index + 1} on an Econet`,
      width: `${FRAME_WIDTH}`,
      height: `${group.length * (FRAME_HEIGHT + (choices.controls ? CONTROLS_HEIGHT : 0))}`,
      style: "max-width: 100%; border: 0",
      allow: shared.gateway ? "fullscreen; loopback-network; local-network" : "fullscreen",
    }),
  );
  return frames.join("\n");
}

/** The script snippet's stations, in a temporary `room` that reaches neither the stored disc nor another computer. */
export function previewAttributes(page: string, setUp: SetUp, choices: EmbedChoices, room: string): Settings[] {
  return attributesOf(page, withChoices(setUp, choices)).map((attributes) => ({
    ...textsWhere(attributes, ({ connects }) => !connects),
    room,
    scratch: "",
  }));
}

function withChoices({ shared, machines }: SetUp, { start, controls, scratch, resetAfter }: EmbedChoices): SetUp {
  return {
    shared: {
      ...withoutSecrets(without(shared, ["scratch", "reset-after"])),
      ...(scratch && !shared.snapshot && { scratch: "" }),
      ...((scratch || shared.snapshot) && resetAfter && { "reset-after": resetAfter }),
    },
    machines: machines.map((machine) => ({
      ...without(machine, ["start", "controls"]),
      ...(start !== "load" && { start }),
      ...(controls && { controls: "" }),
    })),
  };
}

function attributesOf(page: string, setUp: SetUp): Settings[] {
  return stationsOf(setUp).map((settings) => {
    const attributes = textsWhere(settings, ({ addressOnly }) => !addressOnly);
    for (const name of FILE_SETTINGS) if (name in attributes) attributes[name] = absolute(name, attributes[name], page);
    return attributes;
  });
}

function without(settings: Settings, names: string[]): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !names.includes(name)));
}

/** An invitation and the name of a temporary room are secrets, and must not be published by accident. */
function withoutSecrets(settings: Settings): Settings {
  const rest = without(settings, ["join"]);
  const { room = "", ...roomless } = rest;
  return kindOfRoom(room) === "scratch" ? { ...roomless, scratch: "" } : rest;
}

function absolute(name: SettingName, value: string, page: string): string {
  return addressesIn(name, value)
    .map((address) => parseUrl(address, page)?.href ?? address)
    .join();
}

function tag(name: string, attributes: Settings): string {
  return `${openingTag(name, attributes)}</${name}>`;
}

function openingTag(name: string, attributes: Settings): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value ? ` ${key}="${escapeAttribute(value)}"` : ` ${key}`,
  );
  return `<${name}${written.join("")}>`;
}

const ENTITIES: Settings = { "&": "&amp;", '"': "&quot;", "<": "&lt;", ">": "&gt;" };

/** Leaves only printable ASCII, which survives any editor and any page's character set. */
function escapeAttribute(value: string): string {
  return value.replace(/[&"<>]|[^ -~]/gu, (character) => ENTITIES[character] ?? `&#${character.codePointAt(0)};`);
}
