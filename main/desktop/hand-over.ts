import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { join } from 'node:path';
import windowless from '../cli/windowless.json';

/** The arguments for the `lacuna` command, if a launch is meant for it. An AppImage may put --no-sandbox first. */
export function commandIn(argv: string[]): string[] | undefined {
  const words = argv.slice(argv[1] === '--no-sandbox' ? 2 : 1);
  return windowless.includes(words[0]) || words.includes('--browser') ? words : undefined;
}

/**
 * Runs the packaged command, and gives its exit code. An AppImage has only one program, so that must do both jobs.
 * This blocks, because Electron would go on to look for a display.
 */
export function handOver(words: string[]): number {
  // Ctrl+C reaches the command too, which tidies up first.
  process.on('SIGINT', () => {});
  const command = join(process.resourcesPath, 'bin', 'lacuna');
  const { status, signal, error } = spawnSync(command, words, { stdio: 'inherit' });
  if (error) console.error(`lacuna: ${error.message}`);
  return status ?? (signal ? 128 + constants.signals[signal] : 1);
}
