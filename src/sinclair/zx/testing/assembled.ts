import { assemble } from "../assembler.ts";

/** A program at #8000, from instructions parted by " / " or new lines. Labels end with a colon. */
export function assembled(source: string) {
  const lines = `org $8000 / ${source}`.split(/\s+\/\s+|\n/).map((line) => line.trim());
  return assemble("test.asm", () => lines.map((line) => (line.endsWith(":") ? line : ` ${line}`)).join("\n"));
}
