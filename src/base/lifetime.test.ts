import { expect, test } from "vitest";
import { Lifetime } from "./lifetime.ts";
import { SimulatedClock } from "./simulated-clock.ts";

test("the end undoes each thing once, newest first, and later things at once", () => {
  const [life, undone] = [new Lifetime(), []];
  life.add(() => undone.push("first"));
  life.own({ close: () => undone.push("second") });
  life.add(() => undone.push("early"))();
  life.end();
  life.end();
  life.add(() => undone.push("late"));
  expect(undone).toEqual(["early", "second", "first", "late"]);
});

test("a timer fires before the end, and not after it", async () => {
  const [life, clock, fired] = [new Lifetime(), new SimulatedClock(), []];
  for (const delayMs of [10, 30]) life.after(clock, delayMs, () => fired.push(delayMs));
  await clock.advance(20);
  life.end();
  await clock.advance(20);
  expect(fired).toEqual([10]);
});

test("a waiting call rejects with the reason, which a child shares", async () => {
  const parent = new Lifetime();
  const [child, sibling] = [new Lifetime(parent), new Lifetime(parent)];
  sibling.end();
  expect(await child.during(Promise.resolve(7))).toBe(7);
  const waiting = child.during(new Promise(() => {}));
  parent.end("The room was closed");
  await expect(waiting).rejects.toMatchObject({ name: "AbortError", message: "The room was closed" });
  await expect(parent.during(Promise.resolve(7))).rejects.toThrow("The room was closed");
});
