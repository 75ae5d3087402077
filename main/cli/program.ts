import { Command } from 'commander';
import { description, version } from '../../package.json';
import { addBatch } from './commands/batch';
import { addDemo } from './commands/demo';
import { addDetect } from './commands/detect';
import { addDoctor } from './commands/doctor';
import { addEvaluate } from './commands/evaluate';
import { addOpen } from './commands/open';
import { addRestore } from './commands/restore';
import type { Context } from './context';

const EXAMPLES = `
Examples:
  lacuna demo -o demo.mp4
  lacuna restore tape.avi --mask logo.png -o tape.mp4
  lacuna restore reel.mov --auto -o reel.mkv
  lacuna restore --help`;

export function createProgram(context: Context): Command {
  const program = new Command('lacuna')
    .description(`${description}.`)
    .version(version)
    .helpCommand(true)
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: () => {} })
    .exitOverride();
  for (const add of [addOpen, addDemo, addRestore, addDetect, addBatch, addEvaluate, addDoctor]) {
    add(program, context);
  }
  return program;
}
