import { openedUrl } from "../../browser/shared-url/opened-url.ts";
import { ATTRIBUTES, isOn, type Settings } from "../../browser/settings.ts";
import type { EconetStation } from "../station/econet-station.ts";

/** Asked once, since a machine restarts when it gains or loses its bar of keys. */
const IS_TOUCH_SCREEN = matchMedia("(pointer: coarse)").matches;

/** Touches only the attributes that differ, since a change can restart the machine. */
export function applyAttributes(element: Element, wanted: Settings, usuallyResumes: boolean): void {
  const needsKeys = IS_TOUCH_SCREEN && document.documentElement.dataset.view !== "bare";
  const usual = { ...(needsKeys && { controls: "" }), ...(usuallyResumes && self === top && { resume: "" }) };
  const settings = { ...usual, ...openedUrl.confine(wanted) } as Settings;
  for (const name of ATTRIBUTES) {
    if (!(name in settings)) element.removeAttribute(name);
    else if (element.getAttribute(name) !== settings[name]) element.setAttribute(name, settings[name]);
  }
}

/** The station's own bar can throw a switch too, so only those that are `named` are touched. */
export function applySwitches(
  element: EconetStation,
  settings: Settings,
  named: string[] = Object.keys(settings),
): void {
  if (named.includes("muted")) element.muted = isOn(settings.muted);
  if (named.includes("unplugged")) element.plugged = !isOn(settings.unplugged);
}
