// A set of calls, written once as a table. Each row has the checks of what the call takes and of what it gives. The
// calls' type, the checking of their arguments and every forwarder are made from the table.

import { argument, type Check, oneOf } from "./check.ts";

export type Method = (...values: unknown[]) => Promise<unknown>;

export interface Row<Values extends unknown[] = unknown[], Answer = unknown> {
  takes: { [Index in keyof Values]: Check<Values[Index]> };
  gives: Check<Answer>;
}

export type CallTable = Record<string, Row>;

export type CallsOf<Table extends CallTable> = {
  [Name in keyof Table]: Table[Name] extends Row<infer Values, infer Answer>
    ? (...values: Values) => Promise<Answer>
    : never;
};

export const nothing: Check<void> = oneOf(undefined);

/** An argument, which a refusal calls by its name. */
export function named<Value>(name: string, check: Check<Value>): Check<Value> {
  return (value) => check(value, name);
}

export function row<Values extends unknown[], Answer>(
  takes: [...Row<Values>["takes"]],
  gives: Check<Answer>,
): Row<Values, Answer> {
  return { takes, gives };
}

/** An object with a method for each row, all of which go to `send`. */
export function forwardCalls<Table extends CallTable>(
  table: Table,
  send: (name: keyof Table & string, values: unknown[]) => Promise<unknown>,
): CallsOf<Table> {
  const methods = Object.keys(table).map((name) => [name, async (...values: unknown[]) => send(name, values)]);
  return Object.fromEntries(methods) as CallsOf<Table>;
}

/** Makes a call that `forwardCalls` has passed on. */
export function invoke<Name extends string>(
  target: Record<Name, unknown>,
  name: Name,
  values: unknown[],
): Promise<unknown> {
  return (target[name] as Method)(...values);
}

/** Throws an error that names the first wrong one. */
export function checkedArguments({ takes }: Row, values: unknown[]): unknown[] {
  return takes.map((check, index) => argument(`argument ${index + 1}`, values[index], check));
}
