// Plays the sound chip's samples as a queue of short buffers, which needs no AudioWorklet and so works on plain http.

const CHUNK_SECONDS = 0.02;
/** The 6502 runs in bursts, and pauses for peers. */
const LATENCY_SECONDS = 0.08;
const MAX_QUEUED_SECONDS = 0.3;
/** The chip's output never goes below zero, so its offset is filtered out. */
const OFFSET_DECAY = 0.002;
const VOLUME = 0.6;

/** One for the page: browsers allow few. */
let context: AudioContext | undefined;

export class Speaker {
  awake = false;
  private chunk = new Float32Array(0);
  private filled = 0;
  private sum = 0;
  private summed = 0;
  private phase = 0;
  private offset = 0;
  private playFrame = 0;

  get ready(): boolean {
    return this.awake && context?.state === "running";
  }

  /** Call from a click or a key press. */
  wake(): void {
    if (typeof AudioContext === "undefined") return;
    context ??= new AudioContext();
    if (context.state === "suspended") void context.resume();
    if (!this.awake) this.chunk = new Float32Array(Math.round(context.sampleRate * CHUNK_SECONDS));
    this.awake = true;
  }

  play(samples: Float32Array, samplesPerSecond: number): void {
    if (!context || !this.ready) return;
    const step = context.sampleRate / samplesPerSecond;
    for (const sample of samples) {
      this.sum += sample;
      this.summed++;
      if ((this.phase += step) < 1) continue;
      const level = this.sum / this.summed;
      this.phase--;
      this.sum = this.summed = 0;
      this.offset += (level - this.offset) * OFFSET_DECAY;
      this.chunk[this.filled++] = (level - this.offset) * VOLUME;
      if (this.filled === this.chunk.length) this.queueChunk(context);
    }
  }

  private queueChunk(context: AudioContext): void {
    const { sampleRate, currentTime } = context;
    const queuedSeconds = this.playFrame / sampleRate - currentTime;
    this.filled = 0;
    if (queuedSeconds > MAX_QUEUED_SECONDS) return;
    if (queuedSeconds < 0) this.playFrame = Math.round((currentTime + LATENCY_SECONDS) * sampleRate);
    const buffer = context.createBuffer(1, this.chunk.length, sampleRate);
    buffer.copyToChannel(this.chunk, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.playFrame / sampleRate);
    this.playFrame += this.chunk.length;
  }
}
