// The page's stations, as what is done to a whole network sees them. `Power` and `StationSession` are the real things.

import type { Lifetime } from "../../../base/lifetime.ts";
import type { Services } from "../../../browser/services.ts";
import type { StationSettings } from "../../../browser/settings.ts";
import type { FittedEconet } from "../../../jsbeeb/interface.ts";
import type { Machine } from "../../../machine/machine.ts";
import type { Advice } from "../notices.ts";
import type { Speaker } from "../speaker.ts";
import type { StationDrives } from "../station-drives.ts";

export interface MemberSession {
  readonly settings: StationSettings;
  readonly lifetime: Lifetime;
  readonly services: Services;
  readonly machine: Machine | undefined;
  readonly econet: FittedEconet | undefined;
  readonly drives: StationDrives | undefined;
}

export type StationElement = Element & { roomName?: string; removeRoms?(): void };

export interface Member {
  readonly host: { element: StationElement; speaker: Speaker; advise(advice: Advice): void };
  readonly state: "due" | "starting" | "running" | "failed";
  readonly session: MemberSession | undefined;
  readonly wokenMs: number;
  use(work: () => void): Promise<void>;
  wake(): void;
  restart(reason: string): void;
}

/** Those whose elements are in a page, in the order in which they came. */
export const onPage = new Set<Member>();

/** Whether or not they are on. */
export function membersOf(room: string): Member[] {
  return [...onPage].filter(({ host }) => host.element.roomName === room);
}
