// The HTML that puts the current set-up on somebody else's page.

import { addressOfSetUp, type Settings, type SetUp, SWITCHES } from "./set-up.ts";

const URL_SETTINGS = ["rom", "disc", "files"];
const FRAME_WIDTH = 640;
const FRAME_HEIGHT = 480;

export function scriptSnippet(page: string, setUp: SetUp): string {
  const elements = setUp.machines.map((machine) => {
    const settings = Object.entries({ ...withoutInvitation(setUp.shared), ...machine })
      .filter(([name]) => !SWITCHES.includes(name))
      .map(([name, value]) => [name, URL_SETTINGS.includes(name) ? absolute(value, page) : value]);
    return tag("econet-station", Object.fromEntries(settings));
  });
  return [tag("script", { type: "module", src: new URL("embed.js", page).href }), ...elements].join("\n");
}

/** One frame for each station. Frames from one site hear each other as tabs do. */
export function iframeSnippet(page: string, setUp: SetUp): string {
  const shared = { view: "bare", ...withoutInvitation(setUp.shared) };
  const frames = setUp.machines.map((machine, index) =>
    tag("iframe", {
      src: addressOfSetUp(page, { shared, machines: [machine] }).href,
      title: `BBC Micro ${index + 1} on an Econet`,
      width: `${FRAME_WIDTH}`,
      height: `${FRAME_HEIGHT}`,
      allow: "fullscreen",
    }),
  );
  return frames.join("\n");
}

/** An invitation is a secret, and must not be published by accident. */
function withoutInvitation(settings: Settings): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => name !== "join"));
}

function absolute(url: string, page: string): string {
  return url.trim() !== "" && URL.canParse(url, page) ? new URL(url, page).href : url;
}

function tag(name: string, attributes: Settings): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeAttribute(value)}"`);
  return `<${name}${written.join("")}></${name}>`;
}

const ENTITIES: Settings = { "&": "&amp;", '"': "&quot;", "<": "&lt;", ">": "&gt;" };

/** Leaves only printable ASCII, which survives any editor and any page's character set. */
function escapeAttribute(value: string): string {
  return value.replace(/[&"<>]|[^ -~]/gu, (character) => ENTITIES[character] ?? `&#${character.codePointAt(0)};`);
}
