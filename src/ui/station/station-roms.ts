// The ROMs that a station's settings ask for.

import { fetchStockRom, useDownload } from "../../browser/download.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { checkNetworkRom, loadRoms, ROM_BYTES, type RomSet } from "../../machine/roms.ts";
import type { SavedMachine } from "../../machine/saved-machine.ts";

export async function loadStationRoms({ model, rom, tube }: StationSettings, saved?: SavedMachine): Promise<RomSet> {
  if (saved) return loadRoms(saved.model, fetchStockRom, saved);
  const networkRom = rom ? await useDownload("rom", rom, ROM_BYTES, checkNetworkRom) : undefined;
  return loadRoms(model, fetchStockRom, { networkRom, tube });
}

export async function loadExtraRoms(
  { extraRoms }: StationSettings,
  notify: (text: string) => void,
): Promise<Uint8Array[]> {
  return extraRoms.length === 0 ? [] : (await import("./sideways-roms.ts")).downloadRoms(extraRoms, notify);
}
