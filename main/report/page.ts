import { basename } from 'node:path';
import type { ClipInfo } from '../../common/clip';
import type { ExportRecord, FileRecord, IllustratedRecord } from '../../common/record';
import { html, Html, type Content } from './html';
import { changesPlot } from './plot';

const STYLE = new Html(`<style>
body { max-width: 900px; margin: 40px auto; padding: 0 20px; color: #1c1e21; background: #fff; font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2 { margin: 32px 0 8px; font-size: 17px; }
article + article { margin-top: 56px; padding-top: 32px; border-top: 2px solid #1c1e21; break-before: page; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 0; border-top: 1px solid #dcdee2; text-align: left; vertical-align: top; overflow-wrap: anywhere; }
th { width: 150px; font-weight: 500; }
th, .dim, figcaption, text { color: #5b6068; fill: #5b6068; }
code { font-size: 13px; }
text { font-size: 12px; }
.rule { stroke: #dcdee2; }
.bars { fill: #2f6fde; }
.repairs { display: grid; grid-template-columns: repeat(auto-fill, minmax(380px, 1fr)); gap: 20px; }
figure { display: grid; grid-template-columns: 1fr 1fr; gap: 4px; align-content: start; margin: 0; break-inside: avoid; }
figcaption { grid-column: span 2; font-size: 13px; }
img { width: 100%; height: 190px; object-fit: contain; background: #1c1e21; image-rendering: pixelated; }
</style>`);

/** Nothing runs, and nothing is fetched. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

const figures = (value: number): string => value.toLocaleString('en', { maximumFractionDigits: 3 });

const table = (rows: Record<string, Content>): Html =>
  html`<table>
    ${Object.entries(rows).map(
      ([name, value]) =>
        !!value &&
        html`<tr>
          <th scope="row">${name}</th>
          <td>${value}</td>
        </tr>`,
    )}
  </table>`;

const list = (items: string[]): Html =>
  html`<ul>
    ${items.map((item) => html`<li>${item}</li>`)}
  </ul>`;

const fileCell = ({ path, bytes, sha256, files }: FileRecord): Html =>
  html`${path}<br /><span class="dim"
      >${files !== undefined && `${figures(files)} files, `}${figures(bytes)} bytes.
      SHA-256${files !== undefined && ' of their sha256sum list'}:</span
    ><br /><code>${sha256}</code>`;

function describeClip({ layout, codec, frameCount, frameRate, pixelAspect, timecode }: ClipInfo): string {
  return [
    `${layout.width}×${layout.height}`,
    codec,
    `${layout.bits}-bit ${layout.model.toUpperCase()}`,
    layout.scan === 'progressive' ? layout.scan : `interlaced (${layout.scan})`,
    ...(pixelAspect === 1 ? [] : [`pixel aspect ${figures(pixelAspect)}`]),
    `${figures(frameCount)} frames at ${figures(frameRate)} a second`,
    ...(timecode ? [`from ${timecode}`] : []),
  ].join(', ');
}

/** Every setting by its own name, so that none that is added later is left out. */
function settingsText(settings: unknown, prefix = ''): string[] {
  if (settings === undefined) return [];
  if (typeof settings !== 'object' || settings === null) return [`${prefix} ${settings}`];
  if ('num' in settings && 'den' in settings) return [`${prefix} ${settings.num}/${settings.den}`];
  if (Array.isArray(settings) && settings.every((item) => typeof item !== 'object')) {
    return settings.length > 0 ? [`${prefix} ${settings.join(' + ')}`] : [];
  }
  return Object.entries(settings).flatMap(([name, value]) =>
    settingsText(value, prefix ? `${prefix}.${name}` : name),
  );
}

function describeChanges({ changedPixels, clip: { layout }, range }: ExportRecord): string {
  const total = changedPixels.reduce((sum, pixels) => sum + pixels, 0);
  const share = (100 * total) / (changedPixels.length * layout.width * layout.height);
  const frames = `${figures(changedPixels.filter(Boolean).length)} of frames ${range.from}–${range.to - 1}`;
  const percent = share.toLocaleString('en', { maximumSignificantDigits: 2 });
  return `${figures(total)} pixels (${percent} %) were changed, in ${frames}. They are counted before encoding.`;
}

const image = (png: Uint8Array, name: string): Html =>
  html`<img alt="${name}" src="data:image/png;base64,${Buffer.from(png).toString('base64')}" />`;

function article({ record, pictures }: IllustratedRecord): Html {
  const { source, mask, output, versions, settings, losses, warnings, leastConfident } = record;
  const text = (part: unknown): string => settingsText(part).join(', ');
  const repairs = leastConfident.map(
    ({ frame, timecode, box, confidence }, i) =>
      html`<figure>
        ${image(pictures[i].before, 'Before')}${image(pictures[i].after, 'After')}
        <figcaption>
          ${`Confidence ${Math.round(100 * confidence)} %. Frame ${frame} (${timecode}), ${box.width}×${box.height} at ${box.x}, ${box.y}.`}
        </figcaption>
      </figure>`,
  );
  return html`<article>
    <h1>${basename(source.path)}</h1>
    <p class="dim">Restoration report, ${record.date}</p>
    <h2>Files</h2>
    ${table({ Source: fileCell(source), 'Read as': describeClip(record.clip), Mask: mask && fileCell(mask), Output: fileCell(output) })}
    <h2>Versions and settings</h2>
    ${table({
      Versions: `Lacuna ${versions.lacuna}, ffmpeg ${versions.ffmpeg}, Node ${versions.node}`,
      Interpretation: text(settings.interpretation) || 'as detected',
      Masks: text(settings.masks),
      Search: text(settings.detect),
      Repair: text(settings.restore),
      Export: text(settings.export),
    })}
    <h2>What could not be kept</h2>
    ${losses.length > 0 ? list(losses) : html`<p>Nothing that Lacuna knows of.</p>`}
    ${
      warnings.length > 0 &&
      html`<h2>Warnings</h2>
        ${list(warnings)}`
    }
    <h2>Changed pixels</h2>
    <p>${describeChanges(record)}</p>
    ${changesPlot(record)}
    <h2>The least confident repairs, before and after</h2>
    ${repairs.length > 0 ? html`<div class="repairs">${repairs}</div>` : html`<p>No repair gave a confidence.</p>`}
  </article>`;
}

/** One page that needs no other file, with a part for each clip. `failures` are the clips that have none. */
export function reportPage(records: IllustratedRecord[], failures: string[] = []): string {
  const names = records.map(({ record }) => basename(record.source.path));
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>Restoration report: ${names.length === 1 ? names[0] : `${names.length} clips`}</title>
      ${STYLE}
      <main>
        ${records.map(article)}
        ${
          failures.length > 0 &&
          html`<article>
            <h1>Not restored in this run</h1>
            ${list(failures)}
          </article>`
        }
      </main>
    </html>`.markup;
}
