import { Video } from "jsbeeb/src/video.js";
import { expect, it } from "vitest";
import { seededRandom } from "../base/seeded-random.ts";
import { LineSkippingVideo } from "./line-skipping-video.ts";

/** The ULA's control register, and then the 6845's R0 to R13, as the operating system sets them. */
const MODES = {
  0: [0x9c, 127, 80, 98, 0x28, 38, 0, 32, 35, 0x01, 7, 0x67, 8, 0x06, 0],
  6: [0x88, 63, 40, 49, 0x24, 30, 2, 25, 28, 0x01, 9, 0x67, 9, 0x0c, 0],
  7: [0x4b, 63, 40, 51, 0x24, 30, 2, 25, 28, 0x93, 18, 0x72, 19, 0x28, 0],
};
const FIELD_CLOCKS = 40_000;

/** `seen` gathers all that a program or a viewer could: each edge of the vertical sync, and each field drawn. */
function videoOf(Kind: typeof Video) {
  const pixels = new Uint32Array(1024 * 625);
  const rig = { seen: [], clock: 0, steps: 0, video: null };
  const hash = () => pixels.reduce((sum, pixel) => (Math.imul(sum, 31) + pixel) | 0, 0);
  rig.video = new Kind(false, pixels, () => rig.video && rig.seen.push(`picture ${hash()} at ${rig.clock}`));
  const memory = { videoRead: (address: number) => (rig.steps++, (address * 7) & 0xff) };
  rig.video.reset(memory, { setVBlankInt: (level) => rig.seen.push(`sync ${level} at ${rig.clock}`) });
  rig.video.frameSkipCount = 8;
  return rig;
}

/** The teletext chip's four latest bytes are pushed out before anything is drawn. */
function stateOf({ video }) {
  const { teletext, ...state } = video.snapshotState();
  return { ...state, teletext: { ...teletext, dataQueue: null } };
}

it.each(Object.entries(MODES))(
  "keeps in step with jsbeeb's own video from MODE %s, whatever is written",
  (mode, set) => {
    const random = seededRandom(Number(mode));
    const below = (limit: number) => Math.floor(random() * limit);
    const [own, ours] = [videoOf(Video), videoOf(LineSkippingVideo)];
    const both = (action: (video) => void) => [own, ours].forEach(({ video }) => action(video));
    const write = (at: number, value: number) =>
      both(({ ula, crtc }) => (at === 0 ? ula.write(0, value) : (crtc.write(0, at - 1), crtc.write(1, value))));
    const run = (clocks: number) => {
      for (const end = own.clock + clocks; own.clock < end;) {
        const step = 1 + below(4);
        own.clock = ours.clock += step;
        own.video.polltime(step);
        ours.video.polltime(step);
      }
    };
    set.forEach((value, at) => write(at, value));
    run(2 * FIELD_CLOCKS);
    own.steps = ours.steps = 0;
    run(4 * FIELD_CLOCKS);
    expect(ours.steps).toBeLessThan(own.steps / 8);
    run(12 * FIELD_CLOCKS);

    for (let round = 0; round < 1000; round++) {
      const at = below(set.length);
      write(at, random() < 0.5 ? below(256) : set[at] + below(7) - 3);
      run(below(random() < 0.5 ? 8 : 2000));
      if (random() < 0.3) both((video) => video.cb2changed(true, true));
      if (random() < 0.3) expect(stateOf(ours)).toEqual(stateOf(own));
      if (random() < 0.3) set.forEach((value, at) => write(at, value));
    }
    const saved = own.video.snapshotState();
    run(1000);
    both((video) => video.restoreState(saved));
    run(FIELD_CLOCKS);
    expect(stateOf(ours)).toEqual(stateOf(own));
    expect(ours.seen).toEqual(own.seen);
    expect(own.seen.filter((text) => text.startsWith("picture")).length).toBeGreaterThan(3);
  },
);
