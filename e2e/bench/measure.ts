import type { Browser } from "@playwright/test";

export interface Row {
  measure: string;
  value: number;
  unit: string;
  target?: { atMost: number } | { atLeast: number };
}

export interface BenchContext {
  browser: Browser;
  /** The served site, ending in a slash. */
  url: string;
}

/** What each `*.bench.ts` exports as its default. */
export type Bench = (context: BenchContext) => Promise<Row[]>;

export const RUNS = 5;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of several runs, after one that warms up. */
export async function medianOf(run: () => Promise<number>, runs = RUNS): Promise<number> {
  await run();
  const values = [];
  for (let i = 0; i < runs; i++) values.push(await run());
  return median(values);
}
