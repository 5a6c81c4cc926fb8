// The set-up of the page, and its form in the address bar.

import {
  ignoredBeside,
  isOn,
  type PageSettings,
  readSetting,
  type Settings,
  settingsWhere,
  startsSomething,
} from "../../browser/settings.ts";

export interface SetUp {
  /** What every station on the page has in common. */
  shared: Settings;
  /** What each has of its own. There is always one. */
  machines: Settings[];
}

/** An invitation stays in the fragment, which is never sent to a server. */
const NETWORK_NAMES = settingsWhere(({ scope }) => scope === "network").filter((name) => name !== "join");
const STATION_NAMES = settingsWhere(({ scope }) => scope === "station");

export interface Address extends SetUp {
  page: PageSettings;
  /** Why any of the page's own settings has its default instead. */
  faults: string[];
}

export function readSetUp({ search, hash }: Pick<URL, "search" | "hash">): Address {
  const query = new URLSearchParams(search);
  const fragment = new URLSearchParams(hash.slice(1));
  const { page, faults } = readPageSettings(query);
  const shared = { ...pick(query, NETWORK_NAMES), ...pick(fragment, ["join"]) };
  for (const name of ignoredBeside(shared.snapshot, shared.meet)) delete shared[name];
  return {
    shared,
    machines: Array.from({ length: page.beside + 1 }, (_, index) => ({
      ...pick(query, STATION_NAMES, suffixOf(index)),
      ...pick(fragment, ["program"], suffixOf(index)),
    })),
    page,
    faults,
  };
}

function readPageSettings(query: URLSearchParams): Pick<Address, "page" | "faults"> {
  const faults: string[] = [];
  const values = settingsWhere(({ scope }) => scope === "page").map((name) => {
    try {
      return [name, readSetting(name, query.get(name))];
    } catch (error) {
      faults.push((error as Error).message);
      return [name, readSetting(name, null)];
    }
  });
  return { page: Object.fromEntries(values), faults };
}

/** All the settings of each station. */
export function stationsOf({ shared, machines }: SetUp): Settings[] {
  return machines.map((own) => ({ ...shared, ...own }));
}

/** An address that promises a fresh start at each visit does not resume unless it says so. */
export function usuallyResumes(address: Address): boolean {
  const startsAfresh = (settings: Settings): boolean => isOn(settings.scratch) || startsSomething(settings);
  return address.page.view === "full" && !stationsOf(address).some(startsAfresh);
}

/** The address of `page` that reproduces a set-up. */
export function addressOfSetUp(page: string | URL, { shared: { join, ...shared }, machines }: SetUp): URL {
  const query = new URLSearchParams(shared);
  const fragment = new URLSearchParams(join === undefined ? {} : { join });
  machines.forEach((machine, index) => {
    if (index === 1) query.set("beside", `${machines.length - 1}`);
    for (const [name, value] of Object.entries(machine)) {
      // A whole program is longer than many servers let a query be.
      const part = name === "program" && value.startsWith("data:") ? fragment : query;
      part.set(name + suffixOf(index), value);
    }
  });
  const address = new URL(page);
  address.search = `${query}`;
  address.hash = `${fragment}`;
  return address;
}

/** The first station's settings have the plain names; the second's are `model2` and so on. */
function suffixOf(index: number): string {
  return index === 0 ? "" : `${index + 1}`;
}

function pick(query: URLSearchParams, names: readonly string[], suffix: string = ""): Settings {
  const given = names.filter((name) => query.has(name + suffix));
  return Object.fromEntries(given.map((name) => [name, query.get(name + suffix)!]));
}
