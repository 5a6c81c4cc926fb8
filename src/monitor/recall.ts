// What a monitor hears as it opens: the traffic that the room's nodes remember, and then whatever they send.

import { hearing, listOf, number, shape } from "../base/check.ts";
import { Lifetime } from "../base/lifetime.ts";
import type { Cancel } from "../base/clock.ts";
import { BroadcastWire, channelOfRoom, RECALL } from "../wire/broadcast-wire.ts";
import { checkMessage } from "../wire/check-message.ts";
import { isTraffic, type TrafficMessage, type WireMessage } from "../wire/message.ts";
import { randomNodeId } from "../wire/names.ts";
import { type Recalled, RECENT_LIMITS } from "../wire/recent-traffic.ts";
import type { Room } from "../wire/room.ts";

/** Answers that come within this are put in order. A later one, from a busy tab, adds only what is new. */
const GATHER_MS = 150;
const LAST_ANSWER_MS = 5000;

interface Heard {
  atMs: number;
  message: WireMessage;
}

const checkAnswer = listOf(shape<Heard>({ atMs: number, message: checkMessage }), RECENT_LIMITS.messages);

/** `room` is on the `BroadcastWire` called `name`. Nothing from before `sinceMs` is recalled. */
export function recallAndListen(
  room: Room,
  name: string,
  sinceMs: number,
  hear: (message: TrafficMessage, atMs: number) => void,
): Cancel {
  const { clock } = room;
  const listening = new Lifetime(room.lifetime);
  const recalling = new Lifetime(listening);
  /** Both ends of an exchange remember it, and it may be heard as well. */
  const known = new Set<string>();
  const gathered: Recalled[] = [];
  let gathering = true;

  const passOn = (): void => {
    for (const { atMs, message } of gathered.splice(0).sort((a, b) => a.atMs - b.atMs)) {
      const key = `${message.type} ${message.exchange} ${message.step} ${message.node}`;
      if (known.has(key)) continue;
      if (!recalling.ended) known.add(key);
      hear(message, atMs);
    }
  };
  const take = (heard: Heard[]): void => {
    for (const { atMs, message } of heard) if (isTraffic(message)) gathered.push({ atMs, message });
    if (!gathering) passOn();
  };

  // An end that overhears has every exchange sent to the whole room, and so to `room` too.
  listening.own(new BroadcastWire(name)).overhear(true);
  listening.add(room.traffic.add((message) => take([{ atMs: clock.nowMs(), message }])));
  const id = randomNodeId();
  const answers = recalling.own(new BroadcastChannel(`${RECALL} ${id}`));
  answers.onmessage = hearing(checkAnswer, (heard) => take(heard.filter(({ atMs }) => atMs > sinceMs)));
  const question = new BroadcastChannel(channelOfRoom(name));
  question.postMessage([RECALL, id]);
  question.close();
  recalling.add(() => known.clear());
  recalling.after(clock, LAST_ANSWER_MS, () => recalling.end());
  recalling.after(clock, GATHER_MS, () => {
    gathering = false;
    passOn();
  });
  return () => listening.end();
}
