import { expect, it } from "vitest";
import { firstToGiveWay, type Held, shareLeft, tally } from "./fair-shares.ts";

const LIMITS = { browser: 1000, address: 6400, all: 25_600 };
const at = (address: string, browser: number) => ({ address, browser: `${address} ${browser}` });

it("passes no limit, and keeps something for each of a class after the greedy have been", () => {
  const held: Held[] = [];
  const takeAll = (visitor) => {
    const amount = shareLeft(LIMITS, tally(held)(visitor));
    held.push({ visitor, amount });
    return amount;
  };
  const posing = (address, count) => Array.from({ length: count }, (_, browser) => takeAll(at(address, browser)));
  expect(posing("school", 38)).toEqual([1000, 1000, 1000, 1000, 800, ...Array(32).fill(50), 0]);
  expect(takeAll(at("home", 0))).toBe(1000);
  for (const address of "abcdef") posing(address, 100);
  expect(tally(held)(at("school", 0))).toEqual(LIMITS);
});

it("takes back from a browser that is over its share, then from an address, and from nobody who is within them", () => {
  const [modest, greedy] = [900, 1001].map((amount, browser) => ({ visitor: at("home", browser), amount }));
  const poses = Array.from({ length: 65 }, (_, browser) => ({ visitor: at("school", browser), amount: 100 }));
  expect(firstToGiveWay(LIMITS, [modest, ...poses, greedy])).toBe(greedy);
  expect(firstToGiveWay(LIMITS, [modest, ...poses])).toBe(poses[0]);
  expect(firstToGiveWay(LIMITS, [modest, ...poses.slice(1)])).toBeUndefined();
});
