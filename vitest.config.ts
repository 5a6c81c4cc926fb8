import { defineConfig } from "vitest/config";
import { z80Assembly } from "./src/sinclair/zx/assembler.ts";

const [ALL, SLOW, RELEASE] = ["", ".slow", ".release"].map((tier) => `{src,release}/**/*${tier}.test.ts`);

export default defineConfig({
  plugins: [z80Assembly()],
  test: {
    // The default leaves one core unused, which is half of a small machine.
    maxWorkers: "100%",
    // jsbeeb reads localStorage as it loads, and Node 25 and later warn whoever does.
    execArgv: ["--import", "data:text/javascript,delete globalThis.localStorage"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      { extends: true, test: { name: "quick", include: [ALL], exclude: [SLOW, RELEASE] } },
      { extends: true, test: { name: "slow", include: [SLOW] } },
      { extends: true, test: { name: "release", include: [RELEASE] } },
    ],
  },
});
