import { createHmac } from "node:crypto";
import { expect, it } from "vitest";
import { SimulatedClock } from "../../base/simulated-clock.ts";
import { admitGuest, askAdmission, sign } from "./admission.ts";
import { LinkError } from "./codec.ts";
import { Link } from "./link.ts";
import { channelPair } from "./testing/channel-pair.ts";
import { GUEST } from "./trust.ts";

const TERMS = { secret: "open sesame", binding: "certificates" };

function connection() {
  const clock = new SimulatedClock();
  const [host, guest] = channelPair(clock, 1).map((end) => new Link(end, clock, GUEST));
  const said = [];
  const greet = guest.greet.bind(guest);
  guest.greet = (...words) => (said.push(words), greet(...words));
  return { host, guest, said, settle: () => clock.advance(20) };
}

async function meet({ terms = TERMS, badge = "badge", vet = () => {} } = {}) {
  const { host, guest, said, settle } = connection();
  const result = { name: null, admitted: false };
  admitGuest(host, TERMS, vet, (name) => (result.name = name));
  askAdmission(guest, terms, badge, () => (result.admitted = true));
  await settle();
  return { ...result, said, ending: guest.ending };
}

it("signs as Node's HMAC-SHA-256 does", () => {
  expect(sign("key", "a", "b")).toBe(createHmac("sha256", "key").update('["a","b"]').digest("hex"));
});

it("admits a guest that knows the secret, which is never sent, and names it by its badge", async () => {
  const [first, again, other] = [await meet(), await meet(), await meet({ badge: "another" })];
  expect(first).toMatchObject({ admitted: true, ending: null, name: again.name });
  expect(other.name).not.toBe(first.name);
  expect(first.said.join()).not.toContain(TERMS.secret);
});

it.each([
  ["a wrong secret", { ...TERMS, secret: "open barley" }],
  ["a proof made for another connection", { ...TERMS, binding: "a go-between's certificates" }],
])("refuses %s", async (_, terms) => {
  const ending = { cause: "refused", reason: "The link's secret is wrong" };
  expect(await meet({ terms })).toMatchObject({ admitted: false, name: null, ending });
});

it("refuses a recording of an admission", async () => {
  const { said } = await meet();
  const { host, guest, settle } = connection();
  let admitted = false;
  admitGuest(
    host,
    TERMS,
    () => {},
    () => (admitted = true),
  );
  for (const words of said) guest.greet(...words);
  await settle();
  expect([admitted, guest.ending.cause]).toEqual([false, "refused"]);
});

it("leaves a host that does not know the secret, and only repeats the guest's words", async () => {
  const { host, guest, settle } = connection();
  let admitted = false;
  host.topic(null, ([word]) => word).add((word) => host.greet(word));
  askAdmission(guest, TERMS, "badge", () => (admitted = true));
  await settle();
  expect([admitted, guest.ending.reason]).toEqual([false, expect.stringContaining("does not know")]);
});

it("lets the host turn away a guest that knows the secret", async () => {
  const vet = () => {
    throw new LinkError("removed", "Not you");
  };
  expect(await meet({ vet })).toMatchObject({ admitted: false, ending: { cause: "removed", reason: "Not you" } });
});
