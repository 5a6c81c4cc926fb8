// Nothing from another tab, Worker or computer is believed until it has passed a check that is built from these. The
// same checks serve a public call, through `argument`.

export class BadMessageError extends Error {
  /** `forCaller` is the same complaint for a programmer. It quotes the value, which is never done with a peer's. */
  constructor(
    message: string,
    readonly forCaller: () => Error,
  ) {
    super(message);
  }
}

/** Gives the value with only its known fields, or throws a `BadMessageError` that names the first wrong one. */
export type Check<Value> = (value: unknown, name?: string) => Value;

/** Gives what `check` gives, or throws a `TypeError` or a `RangeError` that names the argument or its wrong field. */
export function argument<Value>(name: string, value: unknown, check: Check<Value>): Value {
  try {
    return check(value, name);
  } catch (error) {
    throw error instanceof BadMessageError ? error.forCaller() : error;
  }
}

export function satisfying<Value>(
  expected: string,
  isRight: (value: unknown) => boolean,
  CallerError: new (message: string) => Error = TypeError,
): Check<Value> {
  return (value, name = "body") => {
    if (isRight(value)) return value as Value;
    const complaint = `${name} must be ${expected}`;
    throw new BadMessageError(
      `A message's ${complaint}`,
      () => new CallerError(`${complaint}, not ${describe(value)}`),
    );
  };
}

const LONGEST_QUOTE = 40;

function describe(value: unknown): string {
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, LONGEST_QUOTE))}`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  return Array.isArray(value) ? `a list of ${value.length}` : `an object (${value.constructor?.name ?? "Object"})`;
}

export const flag: Check<boolean> = satisfying("true or false", (value) => typeof value === "boolean");
export const number: Check<number> = satisfying("a number", (value) => typeof value === "number");
const object = satisfying<Record<string, unknown>>("an object", (value) => typeof value === "object" && value !== null);

export function text(longest: number = Infinity, shortest: number = 0): Check<string> {
  const expected = longest === Infinity ? "text" : `text of ${shortest} to ${longest} characters`;
  return satisfying(expected, (it) => typeof it === "string" && it.length >= shortest && it.length <= longest);
}

export function whole(highest: number = Number.MAX_SAFE_INTEGER, lowest: number = 0): Check<number> {
  const isRight = (it: unknown): boolean =>
    typeof it === "number" && Number.isInteger(it) && it >= lowest && it <= highest;
  return satisfying(`a whole number from ${lowest} to ${highest}`, isRight, RangeError);
}

/** Fractions pass, and so does Infinity unless there is a `highest`. */
export function amount(highest: number = Infinity): Check<number> {
  const expected = highest === Infinity ? "a number, 0 or more" : `a number from 0 to ${highest}`;
  return satisfying(expected, (it) => typeof it === "number" && it >= 0 && it <= highest, RangeError);
}

export function bytes(most: number = Infinity): Check<Uint8Array> {
  const expected = most === Infinity ? "bytes" : `at most ${most} bytes`;
  return satisfying(expected, (value) => value instanceof Uint8Array && value.length <= most, RangeError);
}

const numbers = satisfying<ArrayLike<number>>("bytes, in a Uint8Array or an array", (value) => {
  if (typeof value !== "object" || !Number.isInteger((value as ArrayLike<unknown> | null)?.length)) return false;
  return value instanceof Uint8Array || Array.prototype.every.call(value, Number.isFinite);
});

/** A caller's bytes, from any kind of array. Gives a copy, since the caller may fill its own again. */
export function copiedBytes(most: number = Infinity): Check<Uint8Array<ArrayBuffer>> {
  const fitting = bytes(most) as Check<Uint8Array<ArrayBuffer>>;
  return (value, name) => fitting(new Uint8Array(numbers(value, name)), name);
}

/** As `copiedBytes`, for a whole file, which `fetch` and `File` give as an ArrayBuffer. */
export const fileBytes: Check<Uint8Array> = (value, name) =>
  copiedBytes()(value instanceof ArrayBuffer ? new Uint8Array(value) : value, name);

/** One that has run out may be negative, and one with no end is Infinity. */
export const textOrFile: Check<string | Uint8Array> = (value, name) =>
  typeof value === "string" ? value : fileBytes(value, name);

export const duration: Check<number> = satisfying(
  "a number of milliseconds",
  (value) => typeof value === "number" && !Number.isNaN(value),
);

/** A caller's text, which may also be a number. */
export const printable: Check<string> = (value, name) => text()(typeof value === "number" ? `${value}` : value, name);

/** A caller's flag, which may also be 1 or 0. */
export const onOrOff: Check<boolean> = (value, name) => flag(value === 0 || value === 1 ? !!value : value, name);

export function callable<Callback>(): Check<Callback> {
  return satisfying("a function", (value) => typeof value === "function");
}

/** Judged by its members and not by its class, which may be a caller's own or come from another copy of this package. */
export function having<Thing>(expected: string, ...members: (keyof Thing & string)[]): Check<Thing> {
  return satisfying(expected, (it) => typeof it === "object" && it !== null && members.every((member) => member in it));
}

export function oneOf<const Choice>(...choices: readonly Choice[]): Check<Choice> {
  return satisfying(`one of ${choices.join(", ")}`, (value) => choices.includes(value as Choice), RangeError);
}

export function optional<Value>(check: Check<Value>): Check<Value | undefined> {
  return (value, name) => (value === undefined ? value : check(value, name));
}

export function nullable<Value>(check: Check<Value>): Check<Value | null> {
  return (value, name) => (value === null ? value : check(value, name));
}

export function listOf<Item>(check: Check<Item>, most: number = Infinity): Check<Item[]> {
  const expected = most === Infinity ? "a list" : `a list of at most ${most}`;
  const list = satisfying<unknown[]>(expected, (value) => Array.isArray(value) && value.length <= most);
  return (value, name) => Array.from(list(value, name), (item) => check(item, name));
}

/** A check for every field, the optional ones too, so that a field added to the type cannot be dropped unnoticed. */
export type Fields<Value> = { [Key in keyof Required<Value>]: Check<Value[Key]> };

export function shape<Value>(fields: Fields<Value>): Check<Value> {
  const checks = Object.entries<Check<unknown>>(fields);
  return (value, name) => {
    const given = object(value, name);
    const copy: Record<string, unknown> = {};
    for (const [key, check] of checks) {
      const field = check(given[key], key);
      if (field !== undefined) copy[key] = field;
    }
    return copy as Value;
  };
}

/** A caller's options. Any of them may be left out, and null counts as left out unless its check takes it. */
export function someOf<Value>(fields: Fields<Value>): Check<Partial<Value>> {
  const checks = Object.entries<Check<unknown>>(fields).map(([key, check]) => [
    key,
    optional((value, name) => (value === null ? passed(check, value) : check(value, name))),
  ]);
  return shape(Object.fromEntries(checks)) as Check<Partial<Value>>;
}

/** A union whose members are told apart by their `type`. */
export function tagged<Union extends { type: string }>(members: {
  [Type in Union["type"]]: Fields<Omit<Extract<Union, { type: Type }>, "type">>;
}): Check<Union> {
  const checkType = oneOf(...Object.keys(members));
  const shapes = new Map(
    Object.entries<object>(members).map(([type, fields]) => [type, shape({ type: checkType, ...fields })]),
  );
  return (value, name) => shapes.get(checkType(object(value, name).type, "type"))!(value, name) as Union;
}

/** Undefined for a value that fails. */
export function passed<Value>(check: Check<Value>, value: unknown): Value | undefined {
  try {
    return check(value);
  } catch (error) {
    if (error instanceof BadMessageError) return undefined;
    throw error;
  }
}

/** A handler for a channel's or a Worker's messages, which drops those that fail. */
export function hearing<Message>(
  check: Check<Message>,
  hear: (message: Message) => void,
): (event: { data: unknown }) => void {
  return ({ data }) => {
    const message = passed(check, data);
    if (message !== undefined) hear(message);
  };
}
