// jsbeeb ships no types.

declare module "jsbeeb/src/6502.js" {
  export const Cpu6502: new (model: unknown, parts: Record<string, unknown>) => import("./core.ts").Core;
}

declare module "jsbeeb/src/models.js" {
  export function findModel(name: string): unknown;
}

declare module "jsbeeb/src/cmos.js" {
  export const Cmos: new (persistence: null, override: (store: number[]) => number[]) => unknown;
}

declare module "jsbeeb/src/ddnoise.js" {
  export const FakeDdNoise: new () => unknown;
}

declare module "jsbeeb/src/fdc.js" {
  export function discFor(fdc: unknown, name: string, bytes: Uint8Array): unknown;
}

declare module "jsbeeb/src/disc-hfe.js" {
  export function toHfe(disc: unknown): Uint8Array;
}

declare module "jsbeeb/src/utils.js" {
  export const BBC: Record<string, import("./core.ts").MatrixKey>;
}

declare module "jsbeeb/src/soundchip.js" {
  export class SoundChip {
    constructor(onBuffer: (samples: Float32Array) => void);
    readonly soundchipFreq: number;
    readonly volume: Float32Array;
    catchUp(): void;
    advance(cycles: number): void;
  }
}

declare module "jsbeeb/src/video.js" {
  export const FRAMESKIPENABLE: number, HDISPENABLE: number, SKEWDISPENABLE: number;
  export class Video {
    constructor(
      isMaster: boolean,
      pixels: Uint32Array,
      paint: (left: number, top: number, right: number, bottom: number) => void,
    );
    /** One field in this many is drawn. */
    frameSkipCount: number;
    /** Counts fields. */
    readonly frameCount: number;
    readonly interlacedSyncAndVideo: boolean;
    readonly teletextMode: boolean;
    /** The 6845's registers. */
    readonly regs: Uint8Array;
    readonly actualPal: Uint8Array;
    readonly ulactrl: number;
    reset(cpu: object, via: { setVBlankInt(inSync: boolean): void }): void;
    snapshotState(): object;
    restoreState(state: object): void;
    readonly cpu: { ramRomOs: Uint8Array; videoDisplayPage: number };
    polltime(cycles: number): void;
    snapshotState(): object;
    restoreState(state: object): void;
    readonly crtc: { write(address: number, value: number): void };
    readonly ula: { write(address: number, value: number): void };
    protected readonly dispEnabled: number;
    protected readonly halfClock: boolean;
    protected readonly inHSync: boolean;
    protected readonly inVSync: boolean;
    protected readonly hadVSyncThisRow: boolean;
    protected readonly hpulseWidth: number;
    protected readonly vertCounter: number;
    protected hpulseCounter: number;
    protected horizCounter: number;
    protected oddClock: boolean;
    protected addr: number;
    protected nextLineStartAddr: number;
    protected bitmapX: number;
    protected bitmapY: number;
    protected dispEnableClear(flags: number): void;
    protected cb2changed(level: boolean, output: boolean): void;
  }
}

declare module "jsbeeb/src/basic-tokenise.js" {
  export function create(): Promise<{ tokenise(text: string): string }>;
}
