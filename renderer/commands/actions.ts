import type { Clip } from '../../common/api/state';
import type { CommandId } from '../../common/commands';
import { openFind } from '../find/actions';
import * as masks from '../masks/actions';
import { importMasks } from '../masks/import';
import { selectMasks, useMasks } from '../masks/store';
import { showFailure } from '../notices/store';
import { jumpToCut, jumpToDamage, jumpToMarker } from '../playback/jumps';
import { withMark } from '../playback/ranges';
import { pause, play, playhead, seek, usePlayback } from '../playback/store';
import * as project from '../project/actions';
import { clipsOf, currentClip, updateClip, useProject } from '../project/store';
import { restore } from '../queue/actions';
import { openReview } from '../review/store';
import { openDialog, showPanel, useShell } from '../shell/store';
import { openSample } from '../start/sample';
import { toggleCut } from '../timeline/actions';
import { zoomTimeline } from '../timeline/store';
import { chooseTool, stepSize } from '../tools/store';
import { CHANNELS, FIELDS, GAINS } from '../viewer/inspection';
import { chooseView, cycleInspection, pan, stepZoom, useView, zoomTo, zoomToFit } from '../viewer/store';

/** Gives the work to do, or nothing if the command cannot run just now. */
type Action = () => (() => unknown) | undefined;

/** In CSS pixels. */
const PAN_STEP = 80;

const hasProject = (): unknown => useProject.getState().app?.project;
const selectedCount = (): number => useMasks.getState().selected.length;

const always =
  (run: () => unknown): Action =>
  () =>
    run;
const when =
  (holds: () => unknown, action: Action): Action =>
  () =>
    holds() ? action() : undefined;
const onClip =
  (run: (clip: Clip) => unknown): Action =>
  () => {
    const clip = currentClip();
    return clip && !clip.missing ? () => run(clip) : undefined;
  };
const onSelection = (run: (clip: Clip) => unknown): Action => when(selectedCount, onClip(run));
const inHistory = (direction: 'undo' | 'redo'): Action =>
  when(
    hasProject,
    always(() => project.travel(direction)),
  );
const step = (frames: number): Action => onClip(() => seek(playhead() + frames));
const mark = (point: 'in' | 'out'): Action =>
  onClip((clip) => updateClip(clip, { marked: withMark(clip, point, playhead()) }));

const ACTIONS: Record<CommandId, Action> = {
  'clips.add': always(() => project.openFiles('clips')),
  'clips.addFrames': always(() => project.openFiles('frame-folder')),
  'project.new': always(project.createProject),
  'project.open': always(project.openProject),
  'project.sample': always(openSample),
  'project.close': when(hasProject, always(project.closeProject)),
  'masks.import': onClip((clip) => importMasks(clip, 'mask')),
  'masks.importFolder': onClip((clip) => importMasks(clip, 'mask-folder')),
  'masks.export': onClip(() => openDialog('exportMasks')),
  export: onClip(() => openDialog('export')),

  undo: inHistory('undo'),
  redo: inHistory('redo'),
  'masks.copy': onSelection(masks.copySelected),
  'masks.paste': onClip(masks.paste),
  'masks.delete': onSelection(masks.deleteSelected),
  'masks.selectAll': onClip(masks.selectAllInFrame),
  'masks.deselect': onSelection(() => selectMasks([])),
  'masks.grow': onSelection(() => masks.growSelected(1)),
  'masks.shrink': onSelection(() => masks.growSelected(-1)),
  'masks.hide': onSelection(() => masks.toggleHidden()),
  'masks.keyframe': onSelection(masks.toggleKeyframe),
  'masks.left': onSelection(() => masks.nudgeSelected(-1, 0)),
  'masks.right': onSelection(() => masks.nudgeSelected(1, 0)),
  'masks.up': onSelection(() => masks.nudgeSelected(0, -1)),
  'masks.down': onSelection(() => masks.nudgeSelected(0, 1)),

  'tool.select': onClip(() => chooseTool('select')),
  'tool.brush': onClip(() => chooseTool('brush')),
  'tool.eraser': onClip(() => chooseTool('eraser')),
  'tool.rectangle': onClip(() => chooseTool('rectangle')),
  'tool.lasso': onClip(() => chooseTool('lasso')),
  'tool.line': onClip(() => chooseTool('line')),
  'tool.overlay': onClip(() => chooseTool('overlay')),
  'tool.clone': onClip(() => chooseTool('clone')),
  'tool.reveal': onClip(() => chooseTool('reveal')),
  'tool.protect': onClip(() => chooseTool('protect')),
  'tool.region': onClip(() => chooseTool('region')),
  'tool.hand': onClip(() => chooseTool('hand')),
  'size.smaller': onClip(() => stepSize(-1)),
  'size.larger': onClip(() => stepSize(1)),
  'scope.frame': onClip((clip) => masks.applyScope('frame', clip)),
  'scope.range': onClip((clip) => masks.applyScope('range', clip)),
  'scope.shot': onClip((clip) => masks.applyScope('shot', clip)),
  'scope.clip': onClip((clip) => masks.applyScope('clip', clip)),

  'view.repair': onClip(() => chooseView('repair')),
  'view.sideBySide': onClip(() => chooseView('sideBySide')),
  'view.wipe': onClip(() => chooseView('wipe')),
  'view.difference': onClip(() => chooseView('difference')),
  'view.original': onClip(() => useView.setState((view) => ({ showsOriginal: !view.showsOriginal }))),
  'view.masks': onClip(() => useView.setState((view) => ({ showsOverlay: !view.showsOverlay }))),
  'view.gain': onClip(() => cycleInspection('gain', GAINS)),
  'view.channel': onClip(() => cycleInspection('channel', Object.keys(CHANNELS))),
  'view.field': onClip(() => cycleInspection('field', Object.keys(FIELDS))),
  'zoom.in': onClip(() => stepZoom(1)),
  'zoom.out': onClip(() => stepZoom(-1)),
  'zoom.fit': onClip(zoomToFit),
  'zoom.actual': onClip(() => zoomTo(1)),
  'pan.left': onClip(() => pan({ x: PAN_STEP, y: 0 })),
  'pan.right': onClip(() => pan({ x: -PAN_STEP, y: 0 })),
  'pan.up': onClip(() => pan({ x: 0, y: PAN_STEP })),
  'pan.down': onClip(() => pan({ x: 0, y: -PAN_STEP })),
  'timeline.in': onClip(() => zoomTimeline(2, playhead() + 0.5)),
  'timeline.out': onClip(() => zoomTimeline(0.5, playhead() + 0.5)),
  'view.panel': when(
    currentClip,
    always(() => useShell.setState(({ panelOpen }) => ({ panelOpen: !panelOpen }))),
  ),

  'play.toggle': onClip((clip) => (usePlayback.getState().speed ? pause() : play(clip, 1))),
  'play.backwards': onClip((clip) => play(clip, -1)),
  'play.stop': onClip(pause),
  'play.forwards': onClip((clip) => play(clip, 1)),
  'play.loop': onClip(() => usePlayback.setState(({ loop }) => ({ loop: !loop }))),
  'play.mute': onClip(() => usePlayback.setState(({ muted }) => ({ muted: !muted }))),
  'step.back': step(-1),
  'step.on': step(1),
  'step.backTen': step(-10),
  'step.onTen': step(10),
  'step.first': step(-Infinity),
  'step.last': step(Infinity),
  'damage.previous': onClip((clip) => jumpToDamage(clip, -1)),
  'damage.next': onClip((clip) => jumpToDamage(clip, 1)),
  'cut.previous': onClip((clip) => jumpToCut(clip, -1)),
  'cut.next': onClip((clip) => jumpToCut(clip, 1)),
  'cut.toggle': onClip(toggleCut),
  'marker.edit': onClip(() => openDialog('marker')),
  'marker.previous': onClip((clip) => jumpToMarker(clip, -1)),
  'marker.next': onClip((clip) => jumpToMarker(clip, 1)),
  'mark.in': mark('in'),
  'mark.out': mark('out'),
  'mark.clear': onClip((clip) => updateClip(clip, { marked: null })),

  find: onClip(openFind),
  review: onClip(() => openReview()),
  'masks.track': when(() => selectedCount() === 1, onClip(masks.trackSelected)),
  restore: onClip(restore),
  'clips.applyTo': when(
    () => clipsOf(useProject.getState()).length > 1,
    onClip(() => openDialog('applyTo')),
  ),
  'panel.queue': when(
    currentClip,
    always(() => showPanel('queue')),
  ),
  'panel.settings': when(
    currentClip,
    always(() => showPanel('settings')),
  ),

  'help.keys': always(() => openDialog('keys')),
  'help.diagnostics': always(project.copyDiagnostics),
};

export const canRun = (id: CommandId): boolean => ACTIONS[id]() !== undefined;

/** Commands that are waiting for a dialog or for the host. Asked for again meanwhile, they do not start twice. */
const running = new Set<CommandId>();

export async function runCommand(id: CommandId): Promise<void> {
  if (running.has(id)) return;
  try {
    const work = ACTIONS[id]()?.();
    if (work instanceof Promise && id !== 'undo' && id !== 'redo') running.add(id);
    await work;
  } catch (error) {
    showFailure(error);
  } finally {
    running.delete(id);
  }
}
