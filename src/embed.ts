// `jsbeeb-econet/embed` as a server sees it, which is its types alone. A browser gets what `ui/embed.ts` is built into.

import type { EconetClass } from "./ui/class/element.ts";
import type { EconetFiles } from "./ui/files/element.ts";
import type { EconetGateway } from "./ui/gateway/element.ts";
import type { EconetInvite } from "./ui/invite/element.ts";
import type { EconetPrinter } from "./ui/printer/element.ts";
import type { EconetUsers } from "./ui/users/element.ts";
import type { StationEvents } from "./ui/station/econet-station.ts";
import type { SettingAttributes } from "./ui/station/setting-properties.ts";

export type { EconetClass, EconetFiles, EconetGateway, EconetInvite, EconetPrinter, EconetUsers };
export type { EconetMonitor } from "./ui/monitor/element.ts";
export type { EconetStation, StationEvents } from "./ui/station/econet-station.ts";

/** Defines every panel now. A page needs this only for panels inside its own shadow roots, which cannot be watched. */
export async function loadPanels(): Promise<void> {}

declare global {
  interface HTMLElementTagNameMap {
    "econet-class": EconetClass;
    "econet-files": EconetFiles;
    "econet-gateway": EconetGateway;
    "econet-invite": EconetInvite;
    "econet-printer": EconetPrinter;
    "econet-users": EconetUsers;
  }
}

interface PanelAttributes {
  room?: string;
  /** The id of a station, whose room is shown. */
  for?: string;
}

type Listeners = { [Name in keyof StationEvents as `on${Name}`]?: (event: StationEvents[Name]) => void };

/** What JSX may give each element, beside what it may give any. */
export interface EconetAttributes {
  "econet-station": SettingAttributes & Listeners & { muted?: boolean; plugged?: boolean; promiscuous?: boolean };
  "econet-monitor": PanelAttributes & { compact?: boolean; filter?: string };
  "econet-invite": PanelAttributes & Pick<SettingAttributes, "broker" | "ice">;
  "econet-files": PanelAttributes;
  "econet-users": PanelAttributes;
  "econet-class": PanelAttributes;
  "econet-printer": PanelAttributes;
  "econet-gateway": PanelAttributes;
}

/* eslint-disable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type */
type ReactElements = {
  /** @ts-ignore A project need not have React. */
  [Tag in keyof EconetAttributes]: EconetAttributes[Tag] &
    import("react").DetailedHTMLProps<
      import("react").HTMLAttributes<HTMLElementTagNameMap[Tag]>,
      HTMLElementTagNameMap[Tag]
    >;
};

declare module "react" {
  namespace JSX {
    interface IntrinsicElements extends ReactElements {}
  }
}
