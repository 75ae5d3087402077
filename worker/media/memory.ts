import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

const MOST_ENTRIES = 256;

async function forgetOldest(folder: string): Promise<void> {
  const files = (await readdir(folder)).map((name) => join(folder, name));
  const dated = await Promise.all(files.map(async (file) => ({ file, time: (await stat(file)).mtimeMs })));
  for (const { file } of dated.sort((a, b) => b.time - a.time).slice(MOST_ENTRIES)) await rm(file);
}

async function keep(folder: string, file: string, value: unknown): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(`${file}.${process.pid}`, serialize(value));
  await rename(`${file}.${process.pid}`, file);
  await forgetOldest(folder);
}

/**
 * Keeps a slow answer of ffmpeg's in the user's data folder, for other processes and later days.
 * `key` names all that the answer depends on. Whatever goes wrong with the folder, the question is asked again.
 */
export async function remembered<Answer>(key: unknown[], ask: () => Promise<Answer>): Promise<Answer> {
  const home = process.env.LACUNA_HOME;
  if (!home) return ask();
  const folder = join(home, 'probes');
  const file = join(folder, createHash('sha256').update(JSON.stringify(key)).digest('hex').slice(0, 32));
  try {
    return deserialize(await readFile(file));
  } catch {
    const answer = await ask();
    await keep(folder, file, answer).catch(() => undefined);
    return answer;
  }
}
