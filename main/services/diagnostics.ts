import { arch, cpus, homedir, platform, release, totalmem } from 'node:os';
import type { AppState, Clip } from '../../common/api/state';
import { reportOf } from '../../common/failure';
import type { Workers } from '../jobs/workers';
import { logPath, logTail } from './log';

const LOG_LINES = 60;

function describe({ info: { layout, codec, frameCount }, settings, missing }: Clip): string {
  const picture = `${layout.width}×${layout.height}, ${layout.bits}-bit ${layout.model}, ${layout.scan}`;
  return `Clip: ${codec}, ${picture}, ${frameCount} frames${missing ? ', missing' : ''}; ${JSON.stringify(settings)}`;
}

/** Text for a bug report, with the user's home folder left out. It is sent nowhere. */
export async function diagnostics({ host, version, project }: AppState, workers: Workers): Promise<string> {
  const checks = await workers.job
    .call('doctor', {})
    .catch((error) => [{ name: 'Worker', ok: false, detail: reportOf(error).message }]);
  const { node, electron } = process.versions;
  const text = [
    `Lacuna ${version} (${host}), Node ${node}${electron ? `, Electron ${electron}` : ''}`,
    `${platform()} ${release()} ${arch()}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    ...checks.map(({ name, ok, detail }) => `${name}: ${ok ? '' : 'FAILED: '}${detail}`),
    ...(project?.clips.map(describe) ?? []),
    '',
    `The end of ${logPath()}:`,
    logTail(LOG_LINES),
  ].join('\n');
  return homedir().length > 1 ? text.replaceAll(homedir(), '~') : text;
}
