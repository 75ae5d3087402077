import { SOUND_RATE, type SoundSpan } from '../../common/sound';

const PIECE_SECONDS = 8;
const PIECES_KEPT = 6;
/** Sound that is farther than this from the picture starts again in step. People notice about twice as much. */
const MOST_DRIFT = 0.05;
/** A restart clicks, so a clock that only jitters must not cause one. */
const PATIENCE_TICKS = 6;

let shared: AudioContext | undefined;

function bufferOf(bytes: Uint8Array): AudioBuffer {
  const samples = new Int16Array(new Uint8Array(bytes).buffer);
  const buffer = new AudioBuffer({ length: samples.length / 2, numberOfChannels: 2, sampleRate: SOUND_RATE });
  for (const channel of [0, 1]) {
    const data = buffer.getChannelData(channel);
    for (let i = 0; i < data.length; i++) data[i] = samples[2 * i + channel] / 32768;
  }
  return buffer;
}

/** Plays a clip's sound along with the picture, which sets the pace. */
export class Sound {
  /** Undefined while a piece is on its way, or if it cannot be read. */
  private readonly pieces = new Map<number, AudioBuffer | undefined>();
  private readonly playing = new Map<number, AudioBufferSourceNode>();
  /** The time on the sound card's clock at which the clip's first frame would be heard. */
  private origin: number | null = null;
  private ticksAdrift = 0;

  constructor(private readonly load: (span: SoundSpan) => Promise<Uint8Array | undefined>) {}

  private prepare(seconds: number): void {
    const first = Math.floor(seconds / PIECE_SECONDS);
    for (const index of [first, first + 1].filter((index) => !this.pieces.has(index))) {
      this.pieces.set(index, undefined);
      if (this.pieces.size > PIECES_KEPT) this.pieces.delete([...this.pieces.keys()][0]);
      void this.load({ start: index * PIECE_SECONDS, length: PIECE_SECONDS }).then(
        (bytes) => bytes && this.pieces.has(index) && this.pieces.set(index, bufferOf(bytes)),
      );
    }
  }

  /** To be called with each refresh of the screen, with the time in the clip that it shows. */
  follow(seconds: number): void {
    const context = (shared ??= new AudioContext({ sampleRate: SOUND_RATE }));
    if (context.state === 'suspended') void context.resume();
    const origin = context.currentTime - (context.outputLatency || 0) - seconds;
    const drift = Math.abs(origin - (this.origin ?? origin));
    this.ticksAdrift = drift > MOST_DRIFT ? this.ticksAdrift + 1 : 0;
    if (this.ticksAdrift > PATIENCE_TICKS) this.stop();
    this.origin ??= origin;

    this.prepare(seconds);
    const first = Math.floor(seconds / PIECE_SECONDS);
    this.playing.delete(first - 2);
    for (const index of [first, first + 1]) {
      const buffer = this.pieces.get(index);
      if (!buffer || this.playing.has(index)) continue;
      const node = new AudioBufferSourceNode(context, { buffer });
      const start = this.origin + index * PIECE_SECONDS;
      node.connect(context.destination);
      node.start(Math.max(start, context.currentTime), Math.max(0, context.currentTime - start));
      this.playing.set(index, node);
    }
  }

  stop(): void {
    for (const node of this.playing.values()) node.stop();
    this.playing.clear();
    this.origin = null;
    this.ticksAdrift = 0;
  }
}
