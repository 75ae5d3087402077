import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { exportName } from '../../common/api/export-name';
import type { Clip } from '../../common/api/state';
import type { ExportFormat } from '../../common/settings';
import { Button } from '../controls/button';
import { Checkbox } from '../controls/checkbox';
import { Dialog } from '../controls/dialog';
import { Field } from '../controls/field';
import { formatRange, stemOf } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { Select } from '../controls/select';
import { useAnswer } from '../controls/use-answer';
import { CorrectionsNote } from '../corrections/export-note';
import { chooseFiles, chooseSaveFile, host } from '../host';
import { showFailure } from '../notices/store';
import { clipsOf, useProject } from '../project/store';
import { closeDialog, showPanel } from '../shell/store';
import { CRF, FORMAT_USES, formatsFor, QUALITY_NAMES, takesQuality, type Quality } from './formats';
import { Losses, lossesOf } from './losses';
import { RepairsNote } from './repairs-note';
import { NO_TRIM, TrimField } from './trim-field';

/** Kept from one export to the next. */
const useChoice = create(() => ({
  format: 'share' as ExportFormat,
  quality: 'high' as Quality,
  keepNames: true,
  withReport: false,
}));

export function ExportDialog(props: { clip: Clip }): ReactNode {
  // As they were on opening. Later news, such as the end of a scan, would start the checks again and lose a click.
  const [{ clip, all }] = useState(() => ({ clip: props.clip, all: clipsOf(useProject.getState()) }));
  const { format: wanted, quality, keepNames, withReport } = useChoice();
  const [trim, setTrim] = useState(NO_TRIM);
  const [extent, setExtent] = useState('clip');
  const extents: Record<string, string> = {
    clip: 'This clip',
    ...(clip.marked && { range: `Frames ${formatRange(clip.marked)}` }),
    ...(all.length > 1 && { all: `All ${all.length} clips` }),
  };
  const clips = useMemo(() => (extent === 'all' ? all : [clip]), [extent, all, clip]);
  const formats = formatsFor(clips);
  const format = wanted in formats ? wanted : 'share';
  const { stem, extension } = exportName(stemOf(clip.name), format);
  const hasNames = !extension && clips.some(({ info }) => info.missing);
  const shape = useMemo(
    () => ({
      format,
      trim: format === 'share' ? trim : undefined,
      keepNames: hasNames ? keepNames : undefined,
    }),
    [format, trim, hasNames, keepNames],
  );
  const losses = useAnswer(useCallback((signal) => lossesOf(clips, shape, signal), [clips, shape]));

  async function start(): Promise<void> {
    const chosen =
      extension && clips.length === 1
        ? await chooseSaveFile('export', stem + extension)
        : (await chooseFiles('export-folder'))[0];
    if (!chosen) return;
    closeDialog();
    showPanel('queue');
    const settings = { ...shape, crf: takesQuality(format) ? CRF[quality] : undefined };
    const range = (extent === 'range' && clip.marked) || undefined;
    for (const { id } of clips)
      await host
        .call('queue.export', { clipId: id, range, settings, withReport, file: chosen.file })
        .catch(showFailure);
  }

  return (
    <Dialog
      title="Export"
      description={extent === 'all' ? 'Each clip is saved under its own name.' : clip.name}
      width={480}
      onClose={closeDialog}
      actions={
        <>
          <Button onClick={closeDialog}>Cancel</Button>
          <Button variant="primary" disabled={!losses.value} onClick={() => start().catch(showFailure)}>
            Export…
          </Button>
        </>
      }
    >
      <Field label="Format">
        <Select
          label="Format"
          options={formats}
          value={format}
          onChange={(format) => useChoice.setState({ format })}
        />
      </Field>
      <p className="note under-field">{FORMAT_USES[format]}</p>
      {takesQuality(format) && (
        <Field label="Quality">
          <Segmented
            label="Quality"
            options={QUALITY_NAMES}
            value={quality}
            onChange={(quality) => useChoice.setState({ quality })}
          />
        </Field>
      )}
      {format === 'share' && <TrimField trim={trim} onChange={setTrim} />}
      {hasNames && (
        <Checkbox checked={keepNames} onChange={(keepNames) => useChoice.setState({ keepNames })}>
          Keep the names and numbers of the files
        </Checkbox>
      )}
      {Object.keys(extents).length > 1 && (
        <Field label="Include">
          <Segmented label="Include" options={extents} value={extent} onChange={setExtent} />
        </Field>
      )}
      <Checkbox checked={withReport} onChange={(withReport) => useChoice.setState({ withReport })}>
        Write a report of what was changed, beside it
      </Checkbox>
      <RepairsNote clips={clips} />
      <CorrectionsNote clips={clips} range={extent === 'range' ? clip.marked : null} />
      <Losses {...losses} />
    </Dialog>
  );
}
