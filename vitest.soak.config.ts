// The long forms of the two soak tests. The machines' is much the slower, so it is run in parts, which share the cores.

import { defineConfig } from "vitest/config";
import usual from "./vitest.config.ts";

const OPERATIONS = Number(process.env.SOAK_OPERATIONS ?? 100_000);
const SEED = Number(process.env.SOAK_SEED ?? 1);
const PARTS = 4;

function soak(name: string, file: string, operations: number, seed: number) {
  const env = { SOAK_OPERATIONS: `${operations}`, SOAK_SEED: `${seed}` };
  return { extends: true as const, test: { name, include: [file], env } };
}

const machines = Array.from({ length: PARTS }, (_, part) =>
  soak(`machines ${part + 1}`, "src/jsbeeb/soak.release.test.ts", OPERATIONS / PARTS, SEED * PARTS + part),
);
const projects = [...machines, soak("file server", "src/fileserver/soak.slow.test.ts", OPERATIONS, SEED)];

export default defineConfig({ ...usual, test: { ...usual.test, testTimeout: 0, projects } });
