export const MENUS = ['File', 'Edit', 'Tools', 'View', 'Playback', 'Restore', 'Help'] as const;
export type Menu = (typeof MENUS)[number];

export interface Command<Id extends string> {
  id: Id;
  label: string;
  /** In the form of Electron's accelerators. Menus show the first. */
  keys: readonly string[];
  menu: Menu;
  /** A menu draws a line between sections. */
  section: number;
}

type Row = readonly [id: string, label: string, ...keys: string[]];

function menu<const Sections extends readonly (readonly Row[])[]>(
  name: Menu,
  ...sections: Sections
): Command<Sections[number][number][0]>[] {
  return sections.flatMap((rows, section) =>
    rows.map(([id, label, ...keys]) => ({ id, label, keys, menu: name, section })),
  );
}

/** The one table behind the menus, the keys and the sheet of shortcuts. */
export const COMMANDS = [
  ...menu(
    'File',
    [
      ['clips.add', 'Add clips…', 'CmdOrCtrl+O'],
      ['clips.addFrames', 'Add a folder of frames…'],
    ],
    [
      ['project.new', 'New project…', 'CmdOrCtrl+N'],
      ['project.open', 'Open project…', 'CmdOrCtrl+Shift+O'],
      ['project.sample', 'Open the sample'],
      ['project.close', 'Close project'],
    ],
    [
      ['masks.import', 'Import masks…'],
      ['masks.importFolder', 'Import a folder of masks…'],
      ['masks.export', 'Export masks…'],
    ],
    [['export', 'Export…', 'CmdOrCtrl+E']],
  ),
  ...menu(
    'Edit',
    [
      ['undo', 'Undo', 'CmdOrCtrl+Z'],
      ['redo', 'Redo', 'CmdOrCtrl+Shift+Z', 'CmdOrCtrl+Y'],
    ],
    [
      ['masks.copy', 'Copy masks', 'CmdOrCtrl+C'],
      ['masks.paste', 'Paste masks', 'CmdOrCtrl+V'],
      ['masks.delete', 'Delete masks', 'Delete', 'Backspace'],
      ['masks.selectAll', 'Select all in this frame', 'CmdOrCtrl+A'],
      ['masks.deselect', 'Deselect', 'Escape'],
    ],
    [
      ['masks.grow', 'Grow masks', 'G'],
      ['masks.shrink', 'Shrink masks', 'Shift+G'],
      ['masks.hide', 'Hide or show masks', 'Shift+H'],
      ['masks.keyframe', 'Add or remove a keyframe', 'Shift+K'],
    ],
    [
      ['masks.left', 'Nudge left', 'Alt+Left'],
      ['masks.right', 'Nudge right', 'Alt+Right'],
      ['masks.up', 'Nudge up', 'Alt+Up'],
      ['masks.down', 'Nudge down', 'Alt+Down'],
    ],
  ),
  ...menu(
    'Tools',
    [
      ['tool.select', 'Select', 'V'],
      ['tool.brush', 'Brush', 'B'],
      ['tool.eraser', 'Eraser', 'E'],
      ['tool.rectangle', 'Rectangle', 'R'],
      ['tool.lasso', 'Lasso', 'A'],
      ['tool.line', 'Scratch line', 'S'],
      ['tool.overlay', 'Logo or stamp', 'D'],
      ['tool.clone', 'Clone brush', 'N'],
      ['tool.reveal', 'Reveal brush', 'Shift+N'],
      ['tool.protect', 'Protect brush', 'P'],
      ['tool.region', 'Search region', 'W'],
      ['tool.hand', 'Pan', 'H'],
    ],
    [
      ['size.smaller', 'Smaller brush', '['],
      ['size.larger', 'Larger brush', ']'],
    ],
    [
      ['scope.frame', 'Apply to this frame', 'Shift+F'],
      ['scope.range', 'Apply from in to out', 'Shift+R'],
      ['scope.shot', 'Apply to this shot', 'Shift+S'],
      ['scope.clip', 'Apply to the whole clip', 'Shift+C'],
    ],
  ),
  ...menu(
    'View',
    [
      ['view.repair', 'Repair', '1'],
      ['view.sideBySide', 'Side by side', '2'],
      ['view.wipe', 'Wipe', '3'],
      ['view.difference', 'Difference', '4'],
    ],
    [
      ['view.original', 'Show the original (hold)', '\\', 'C'],
      ['view.masks', 'Mask outlines', 'M'],
      ['view.gain', 'Next gain', '5'],
      ['view.channel', 'Next channel', '6'],
      ['view.field', 'Next field', '7'],
    ],
    [
      ['zoom.in', 'Zoom in', '=', 'Plus'],
      ['zoom.out', 'Zoom out', '-'],
      ['zoom.fit', 'Fit the picture', '0'],
      ['zoom.actual', 'Actual pixels', 'Z'],
    ],
    [
      ['pan.left', 'Pan left', 'CmdOrCtrl+Left'],
      ['pan.right', 'Pan right', 'CmdOrCtrl+Right'],
      ['pan.up', 'Pan up', 'CmdOrCtrl+Up'],
      ['pan.down', 'Pan down', 'CmdOrCtrl+Down'],
    ],
    [
      ['timeline.in', 'Zoom the timeline in', '9'],
      ['timeline.out', 'Zoom the timeline out', '8'],
      ['view.panel', 'Side panel', 'CmdOrCtrl+B'],
    ],
  ),
  ...menu(
    'Playback',
    [
      ['play.toggle', 'Play or pause', 'Space'],
      ['play.backwards', 'Play backwards', 'J'],
      ['play.stop', 'Pause', 'K'],
      ['play.forwards', 'Play forwards', 'L'],
      ['play.loop', 'Loop', 'Shift+L'],
      ['play.mute', 'Mute', 'U'],
    ],
    [
      ['step.back', 'Previous frame', 'Left', ','],
      ['step.on', 'Next frame', 'Right', '.'],
      ['step.backTen', 'Back ten frames', 'Shift+Left'],
      ['step.onTen', 'On ten frames', 'Shift+Right'],
      ['step.first', 'First frame', 'Home'],
      ['step.last', 'Last frame', 'End'],
    ],
    [
      ['damage.previous', 'Previous damaged frame', 'Up'],
      ['damage.next', 'Next damaged frame', 'Down'],
      ['cut.previous', 'Previous cut', 'PageUp'],
      ['cut.next', 'Next cut', 'PageDown'],
      ['marker.previous', 'Previous marker', 'Shift+Up'],
      ['marker.next', 'Next marker', 'Shift+Down'],
    ],
    [
      ['mark.in', 'Set the in point', 'I'],
      ['mark.out', 'Set the out point', 'O'],
      ['mark.clear', 'Clear in and out', 'X'],
      ['cut.toggle', 'Add or remove a cut', 'Shift+X'],
      ['marker.edit', 'Add or edit a marker…', 'Shift+M'],
    ],
  ),
  ...menu(
    'Restore',
    [
      ['find', 'Find damage', 'F'],
      ['review', 'Review findings…', 'Y'],
      ['masks.track', 'Track the selected mask', 'T'],
    ],
    [
      ['restore', 'Restore', 'CmdOrCtrl+Enter'],
      ['clips.applyTo', 'Apply to other clips…'],
    ],
    [
      ['panel.queue', 'Queue', 'Q'],
      ['panel.settings', 'Settings', 'CmdOrCtrl+,'],
    ],
  ),
  ...menu('Help', [
    ['help.keys', 'Keyboard shortcuts', '?'],
    ['help.diagnostics', 'Copy diagnostics'],
  ]),
];

export type CommandId = (typeof COMMANDS)[number]['id'];
