/**
 * Runs `work` with `console.log` off. Neither Z80 package can be told to keep quiet: the assembler logs each pass, and
 * the emulator each opcode that it does not know, which a program that has crashed meets thousands of times a second.
 */
export function quietly<Result>(work: () => Result): Result {
  const { log } = console;
  console.log = () => {};
  try {
    return work();
  } finally {
    console.log = log;
  }
}
