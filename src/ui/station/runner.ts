import type { Lifetime } from "../../base/lifetime.ts";
import type { Ticker } from "../../board/worker-client.ts";
import type { StationSettings } from "../../browser/settings.ts";
import { CLEARING_CYCLES } from "../../jsbeeb/core.ts";
import { Display, PICTURE } from "../../machine/display.ts";
import { Machine, type MachineParts } from "../../machine/machine.ts";
import { Sound } from "../../machine/sound.ts";
import { transcribe } from "../../machine/transcript.ts";
import { h } from "../dom.ts";
import { followDevicePixels } from "./canvas-size.ts";
import { RealTime, TICK_MS } from "./real-time.ts";
import type { Speaker } from "./speaker.ts";
import type { StationView } from "./view.ts";

/** Long enough for both fields of a picture to be drawn, wherever the beam is. */
const PICTURE_MS = 80;

export interface RunnerHost {
  view: StationView;
  speaker: Speaker;
  switches: { muted: boolean };
}

/** A machine with its picture and sound. From `start` on, each tick runs it for the time that has passed. */
export class Runner implements Ticker {
  readonly periodMs = TICK_MS;
  readonly machine: Machine;
  readonly display: Display;
  readonly time = new RealTime();
  private readonly sound: Sound;
  private started = false;

  constructor(
    private readonly host: RunnerHost,
    private readonly settings: () => StationSettings,
    { model, roms }: MachineParts,
    lifetime: Lifetime,
  ) {
    this.display = new Display(model === "Master", host.view.openPicture());
    this.sound = new Sound((samples) => host.speaker.play(samples, this.sound.soundchipFreq));
    this.machine = new Machine({ model, roms, video: this.display.video, soundChip: this.sound }, lifetime);
  }

  /** Nothing shows while a machine that was switched on clears its memory. So unless its tone is heard, that is hurried. */
  start(switchedOn: boolean): void {
    if (switchedOn && !this.host.speaker.awake) this.machine.cpu.execute(CLEARING_CYCLES);
    this.started = true;
    transcribe(this.machine.cpu, (rows, lines) => this.host.view.showText(rows, lines));
    this.display.fitCanvas();
    this.machine.lifetime.add(followDevicePixels(this.host.view.canvas, () => this.display.fitCanvas()));
  }

  tick(): void {
    if (!this.started) return;
    const { view, speaker, switches } = this.host;
    const { machine, display, sound, time } = this;
    const { speed } = this.settings();
    display.drawEvery(view.visible ? time.fieldsPerPicture : Infinity);
    sound.audible = speaker.ready && !switches.muted && speed === 1;
    time.tick(machine.cpu, speed);
    sound.catchUp();
  }

  /** The screen at its own size, whatever the element's, as a PNG file. */
  async screenPicture(): Promise<Blob> {
    const { width, height } = PICTURE;
    this.display.drawNext();
    await this.machine.waitFor(() => false, PICTURE_MS);
    const canvas = h("canvas", { width, height });
    canvas.getContext("2d")!.putImageData(new ImageData(this.display.picture, width), 0, 0);
    return new Promise((resolve, reject) =>
      canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("The browser made no picture")))),
    );
  }
}
