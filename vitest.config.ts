import { defineConfig } from "vitest/config";
import { z80Assembly } from "./src/sinclair/zx/assembler.ts";

export default defineConfig({
  plugins: [z80Assembly()],
  test: { include: ["src/**/*.test.ts"], testTimeout: 180_000, hookTimeout: 180_000 },
});
