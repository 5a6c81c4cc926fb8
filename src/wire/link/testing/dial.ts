import { sleep } from "../../../base/clock.ts";
import { channelPair } from "./channel-pair.ts";

/** A `Dial` on a simulated clock. `answer` is given the two ends of the connection, and throws if nobody is there. */
export function memoryDial(clock, answer: (far, near) => void, binding?: string) {
  return async () => {
    await sleep(clock, 1);
    const [near, far] = channelPair(clock, 1);
    answer(far, near);
    return { channel: near, binding };
  };
}
