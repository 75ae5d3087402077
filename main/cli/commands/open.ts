import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { z } from 'zod';
import { untilCancelled } from '../../../common/rpc/server';
import type { Context } from '../context';
import { runDesktop, showInBrowser } from '../launch';
import { numberIn } from '../parsers';
import { expandWildcards } from '../wildcards';

interface Flags {
  browser?: boolean;
  port?: number;
  open: boolean;
}

export function addOpen(program: Command, { terminal, signal }: Context): void {
  program
    .argument('[files...]', 'clips or a project to open in the editor')
    .option('--browser', 'serve the editor on 127.0.0.1, in place of a window')
    .option(
      '--port <number>',
      'the port to serve on (default: a free one)',
      numberIn(z.int().min(0).max(65535)),
    )
    .option('--no-open', 'print the address, but start no browser')
    .action(async (given: string[], flags: Flags) => {
      const names = expandWildcards(given);
      const missing = names.find((name) => !existsSync(name));
      if (missing !== undefined)
        program.error(`there is no command or file named “${missing}”; see lacuna --help`);
      const files = names.map((name) => resolve(name));

      if (!flags.browser) {
        const obstacle = await runDesktop(files, { terminal, signal });
        if (!obstacle || signal.aborted) return;
        terminal.note(`${obstacle}, so the editor is served in your browser instead.`);
      }
      const { serveEditor } = await import('../../browser/server');
      const server = await serveEditor({ files, port: flags.port });
      terminal.result({ url: server.url }, `Lacuna is at ${server.url}\nPress Ctrl+C to stop it.`);
      if (flags.open && process.stdout.isTTY) showInBrowser(server.url);
      await untilCancelled(signal);
      await server.close();
    });
}
