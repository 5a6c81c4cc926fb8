import { claimZxSeat, ZxStation } from "../zx-station.ts";

/**
 * A ZX station that has finished its `opening`. `enter(...lines, pattern)` types the lines, and gives what is printed
 * from the last call up to the pattern.
 */
export async function addZx(net, options = {}) {
  const zx = new ZxStation(await net.clock.finish(claimZxSeat(net.addRoom())), options);
  const fates = [];
  let printed = "";
  zx.printed.add((text) => (printed += text));
  zx.traffic.add(({ fate }) => fates.push(fate));
  async function enter(...lines) {
    const pattern = lines.pop();
    for (const line of lines) zx.type(`${line}\n`);
    await net.clock
      .until(() => pattern.test(printed))
      .catch(() => Promise.reject(new Error(`No ${pattern} in\n${printed}`)));
    const text = printed;
    printed = "";
    return text;
  }
  return Object.assign(zx, { fates, enter, opening: await enter(/the file server\.\n/) });
}
