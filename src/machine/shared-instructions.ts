// jsbeeb compiles the 256 instructions afresh for each 6502, and the JavaScript engine must then optimise each copy,
// which costs more than all the rest of starting a machine. They take their 6502 as an argument, so one copy will do.

import type { Instructions, JsbeebModel } from "./jsbeeb-parts.ts";

const byKind = new Map<JsbeebModel["opcodesFactory"], Instructions>();

/** Stands in for a model's `opcodesFactory`. */
export function sharedInstructions({ opcodesFactory }: JsbeebModel): JsbeebModel["opcodesFactory"] {
  const shared = byKind.get(opcodesFactory) ?? opcodesFactory(null);
  byKind.set(opcodesFactory, shared);
  const on = (part: object, cpu: object | null): object => Object.assign(Object.create(part), { cpu });
  return (cpu) => ({
    ...shared,
    runInstruction: on(shared.runInstruction, cpu),
    disassembler: on(shared.disassembler, cpu),
  });
}
