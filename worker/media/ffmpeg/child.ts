import { spawn, type ChildProcessWithoutNullStreams, type StdioOptions } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { constants, setPriority } from 'node:os';
import { parse } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { Failure } from '../../../common/failure';

export interface ChildOptions {
  signal?: AbortSignal;
  cwd?: string;
  /** What the child reads as `pipe:3` and on. */
  sideInputs?: Readable[];
  /** Sockets to use in place of a pipe for its output. */
  outputPair?: { near: Socket; far: Socket };
  /** Runs on the time that other work leaves over. */
  background?: boolean;
  /** Sees each line of the log first. Returning true keeps the line out of error messages. */
  takeLogLine?(line: string): boolean;
}

const LOG_LINES = 40;
const ENVIRONMENT = {
  FFREPORT: undefined,
  AV_LOG_FORCE_NOCOLOR: '1',
  // Static Linux builds crash on MPEG-TS when they load the system's character tables. This hides the index of them.
  GCONV_PATH: '',
  // Or glibc hands each frame's memory back to the system, and the next frame pays for it again.
  MALLOC_MMAP_THRESHOLD_: `${2 ** 25}`,
  MALLOC_TRIM_THRESHOLD_: `${2 ** 26}`,
};
const living = new Set<Child>();

// If this process is killed outright, each child finds its pipes closed and ends by itself.
process.on('exit', () => living.forEach((child) => child.kill()));

const closing = (emitter: EventEmitter): Promise<unknown> =>
  new Promise((resolve) => emitter.on('close', resolve));

/** One run of ffmpeg or ffprobe. */
export class Child {
  /** Resolves, with whether it succeeded, once the process is gone and its output is read. */
  readonly ended: Promise<boolean>;
  readonly output: Readable;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly lines: string[] = [];
  private readonly signal: AbortSignal | undefined;

  constructor(
    private readonly path: string,
    args: string[],
    { signal, cwd, sideInputs = [], outputPair, background, takeLogLine }: ChildOptions = {},
  ) {
    this.signal = signal;
    try {
      signal?.throwIfAborted();
      const stdio: StdioOptions = [
        'pipe',
        outputPair?.far ?? 'pipe',
        'pipe',
        ...sideInputs.map(() => 'pipe' as const),
      ];
      const env = { ...process.env, ...ENVIRONMENT };
      this.process = spawn(path, args, {
        cwd,
        env,
        stdio,
        windowsHide: true,
      }) as ChildProcessWithoutNullStreams;
    } finally {
      outputPair?.far.destroy();
    }
    this.output = outputPair?.near ?? this.process.stdout;
    if (background) this.lowerPriority();
    living.add(this);

    const kill = (): void => this.kill();
    signal?.addEventListener('abort', kill);
    // A broken pipe only says that the child has gone; its exit says why.
    for (const pipe of [...this.process.stdio, outputPair?.near]) pipe?.on('error', () => undefined);
    sideInputs.forEach((input, i) => input.pipe(this.process.stdio[3 + i] as Writable));
    this.process.on('error', ({ message }) => this.remember(message));
    createInterface({ input: this.process.stderr }).on('line', (line) => {
      if (!takeLogLine?.(line)) this.remember(line);
    });
    this.ended = Promise.all([closing(this.process), closing(this.output)]).then(() => {
      living.delete(this);
      signal?.removeEventListener('abort', kill);
      return this.process.exitCode === 0;
    });
  }

  get log(): string {
    return this.lines.join('\n');
  }

  /** Resolves once `chunk` may be reused, with false if the child no longer reads. */
  write(chunk: Uint8Array): Promise<boolean> {
    return new Promise((resolve) => this.process.stdin.write(chunk, (error) => resolve(!error)));
  }

  endInput(): void {
    this.process.stdin.end();
  }

  kill(): void {
    if (this.process.pid) this.process.kill('SIGKILL');
    this.output.destroy();
  }

  async stop(): Promise<void> {
    this.kill();
    await this.ended;
  }

  /** Waits for the end. A child that gave up by itself is explained by `explain`, given its first complaint. */
  async succeeded(explain: (complaint: string) => Failure): Promise<void> {
    const ok = await this.ended;
    this.signal?.throwIfAborted();
    if (ok) return;
    const { signalCode, exitCode } = this.process;
    const program = parse(this.path).name;
    // ffmpeg answers a polite signal by exiting with 255.
    if (signalCode || exitCode === 255) {
      const message = `${program} was stopped${signalCode ? ` by ${signalCode}` : ''} before it finished.`;
      throw new Failure('ffmpeg-failed', message, { cause: this.log });
    }
    const complaint = this.lines[0]?.replace(/^(\[.*? @ \w+\] )+|^file:.*: |\.$/g, '');
    throw explain(complaint ?? `${program} ended with code ${exitCode}`);
  }

  private remember(line: string): void {
    if (line.trim() && this.lines.push(line) > LOG_LINES) this.lines.shift();
  }

  private lowerPriority(): void {
    try {
      if (this.process.pid) setPriority(this.process.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It has ended already, or the system does not allow it. Either way it only runs less politely.
    }
  }
}
