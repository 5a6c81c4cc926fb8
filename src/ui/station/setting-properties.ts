// Each setting is a property too, which stands for its attribute, since that is how frameworks set them.

import {
  type AttributeName,
  ATTRIBUTES,
  type CamelCase,
  camelCase,
  isOn,
  SETTINGS,
  type ValueOf,
} from "../../browser/settings.ts";

type Given<Value> = Value extends number ? Value | `${number}` : Value extends unknown[] ? string : Value;

/** What a page may give a setting, by the name of its attribute. */
export type SettingAttributes = { [Name in AttributeName]?: Given<ValueOf<Name>> | null };
/** `station` is left out, because reading it gives the number that is held. */
export type SettingProperties = {
  [Name in Exclude<AttributeName, "station"> as CamelCase<Name>]: SettingAttributes[Name];
};

export function setSetting(element: Element, name: AttributeName, value: unknown): void {
  const usual = SETTINGS[name].default;
  if (value === null || value === undefined || (value === false && usual !== true)) element.removeAttribute(name);
  else element.setAttribute(name, typeof value === "boolean" ? (value ? "on" : "off") : `${value}`);
}

export function addSettingProperties(prototype: Element): void {
  for (const name of ATTRIBUTES) {
    if (name in prototype) continue;
    Object.defineProperty(prototype, camelCase(name), {
      get(this: Element) {
        const [text, usual] = [this.getAttribute(name), SETTINGS[name].default];
        return typeof usual === "boolean" ? (text === null ? usual : isOn(text)) : text;
      },
      set(this: Element, value: unknown) {
        setSetting(this, name, value);
      },
    });
  }
}
