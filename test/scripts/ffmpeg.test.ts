import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { unpackDownload } from '../../scripts/package/ffmpeg-download.mts';
import { stageFfmpeg } from '../../scripts/package/ffmpeg.mts';
import { scratchFolder } from '../main/support/folders';

const CURRENT = { version: '8.1.3', options: '--enable-gpl --enable-libx264 --enable-libx265', library: 62 };

/** A folder with programs that answer `-version` as ffmpeg and ffprobe do. */
function buildOf(ffmpeg = {}, ffprobe = {}) {
  const folder = join(scratchFolder(), 'build');
  mkdirSync(join(folder, 'bin'), { recursive: true });
  for (const [name, changes] of Object.entries({ ffmpeg, ffprobe })) {
    const { version, options, library } = { ...CURRENT, ...changes };
    const banner = `${name} version ${version}\nconfiguration: ${options}\nlibavformat    ${library}.  3.100`;
    writeFileSync(join(folder, 'bin', name), `#!/bin/sh\necho '${banner}'`, { mode: 0o700 });
  }
  return folder;
}

describe.skipIf(process.platform === 'win32')('a release', () => {
  const nonfree = { options: `${CURRENT.options} --enable-nonfree` };
  const old = { version: 'N-47683', library: 58 };

  test.each([
    ['ffmpeg was built with --enable-nonfree', nonfree, {}],
    ['ffprobe was built with --enable-nonfree', {}, nonfree],
    ['ffmpeg is older than release 7', old, old],
    ['ffmpeg and ffprobe differ (8.1.3, 7.1)', {}, { version: '7.1', library: 61 }],
    ['ffmpeg needs shared libraries', { options: `${CURRENT.options} --enable-shared` }, {}],
    ['ffmpeg was built without libx264', { options: '--enable-libx265' }, {}],
  ])('is refused if %s', async (fault, ffmpeg, ffprobe) => {
    await expect(stageFfmpeg(scratchFolder(), { folder: buildOf(ffmpeg, ffprobe) })).rejects.toThrow(fault);
  });

  test('takes a download only if it arrives, and has the pinned checksum', async () => {
    const archive = execFileSync('tar', ['-cz', '-C', buildOf(), 'bin']);
    const sha256 = createHash('sha256').update(archive).digest('hex');
    const server = createServer(({ url }, response) =>
      url === '/build.tar.gz' ? response.end(archive) : response.writeHead(404).end(),
    ).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const [folder, target] = [join(scratchFolder(), 'pinned'), scratchFolder()];
    const get = (name: string, digest: string) =>
      unpackDownload(`http://127.0.0.1:${server.address().port}/${name}`, digest, folder);

    await expect(get('gone.tar.gz', sha256)).rejects.toThrow('could not be downloaded (status 404)');
    await expect(get('build.tar.gz', '0'.repeat(64))).rejects.toThrow(`has the SHA-256 ${sha256}`);
    expect(existsSync(folder)).toBe(false);

    await get('build.tar.gz', sha256);
    await stageFfmpeg(target, { folder });
    expect(readdirSync(target).sort()).toEqual(['LICENSE.txt', 'README.txt', 'ffmpeg', 'ffprobe']);
    expect(readFileSync(join(target, 'README.txt'), 'utf8')).toContain('ffprobe version 8.1.3');
  });
});
