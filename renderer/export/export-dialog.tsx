import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { exportName } from '../../common/api/export-name';
import type { Clip } from '../../common/api/state';
import type { ExportFormat } from '../../common/settings';
import { Button } from '../controls/button';
import { Dialog } from '../controls/dialog';
import { Field } from '../controls/field';
import { formatRange, stemOf } from '../controls/format';
import { Segmented } from '../controls/segmented';
import { Select } from '../controls/select';
import { useAnswer } from '../controls/use-answer';
import { chooseFiles, chooseSaveFile, host } from '../host';
import { showFailure } from '../notices/store';
import { clipsOf, useProject } from '../project/store';
import { closeDialog, showPanel } from '../shell/store';
import { CRF, FORMAT_NAMES, FORMAT_USES, QUALITY_NAMES, takesQuality, type Quality } from './formats';
import { Losses, lossesOf } from './losses';
import { RepairsNote } from './repairs-note';

/** Kept from one export to the next. */
const useChoice = create(() => ({ format: 'h264' as ExportFormat, quality: 'high' as Quality }));

export function ExportDialog({ clip }: { clip: Clip }): ReactNode {
  const { format, quality } = useChoice();
  const all = useProject(clipsOf);
  const [extent, setExtent] = useState('clip');
  const extents: Record<string, string> = {
    clip: 'This clip',
    ...(clip.marked && { range: `Frames ${formatRange(clip.marked)}` }),
    ...(all.length > 1 && { all: `All ${all.length} clips` }),
  };
  const clips = useMemo(() => (extent === 'all' ? all : [clip]), [extent, all, clip]);
  const losses = useAnswer(useCallback((signal) => lossesOf(clips, format, signal), [clips, format]));

  async function start(): Promise<void> {
    const { stem, extension } = exportName(stemOf(clip.name), format);
    const chosen =
      extension && clips.length === 1
        ? await chooseSaveFile('export', stem + extension)
        : (await chooseFiles('export-folder'))[0];
    if (!chosen) return;
    closeDialog();
    showPanel('queue');
    const settings = { format, crf: takesQuality(format) ? CRF[quality] : undefined };
    const range = (extent === 'range' && clip.marked) || undefined;
    for (const { id } of clips)
      await host.call('queue.export', { clipId: id, range, settings, file: chosen.file }).catch(showFailure);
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
          options={FORMAT_NAMES}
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
      {Object.keys(extents).length > 1 && (
        <Field label="Include">
          <Segmented label="Include" options={extents} value={extent} onChange={setExtent} />
        </Field>
      )}
      <RepairsNote clips={clips} />
      <Losses {...losses} />
    </Dialog>
  );
}
