// The one table behind the window's menus, keys, tooltips and shortcut sheet.
import { hasForm, STEP_GROUPS, type StepGroup } from './steps/kind.ts';
import { STEPS } from './steps/table.ts';

interface Action {
  label: string;
  /** Other words that the searchable list finds it by. */
  keywords?: string;
  /** The name of the submenu that holds it. */
  submenu?: StepGroup;
  /** Electron accelerators. The first is the one shown. */
  keys?: readonly string[];
  /** Shown with a check mark while it is on. */
  toggle?: boolean;
  /** Holding its key down does not repeat it. */
  once?: boolean;
  /** Its key has Ctrl or Cmd, and yet keeps its usual meaning in a text field. */
  yieldsToText?: boolean;
}

const TABLE = {
  open: { label: 'Open…', keys: ['CmdOrCtrl+O'] },
  openFolder: { label: 'Open folder…', keys: ['CmdOrCtrl+Shift+O'] },
  openSample: { label: 'Open a sample' },
  save: { label: 'Save', keys: ['CmdOrCtrl+S'] },
  saveAs: { label: 'Save as…', keys: ['CmdOrCtrl+Shift+S'] },
  exportCopy: { label: 'Export a copy…', keys: ['CmdOrCtrl+E'] },
  exportSlices: { label: 'Export slices…', keys: ['CmdOrCtrl+Shift+E'] },
  batch: { label: 'Batch export…', keys: ['CmdOrCtrl+B'] },
  unpackInstrument: { label: 'Unpack an SFZ or SoundFont…', keywords: 'instrument sf2' },
  importList: { label: 'Import marker list…', keys: ['CmdOrCtrl+I'] },
  exportList: { label: 'Export marker list…', keys: ['CmdOrCtrl+Shift+L'] },
  folderLists: { label: 'Marker lists for a folder…' },
  inspectFile: { label: 'Inspect any IFF or RIFF file…' },
  locateFfmpeg: { label: 'Locate ffmpeg…' },
  closeTab: { label: 'Close file', keys: ['CmdOrCtrl+W'], once: true },

  undo: { label: 'Undo', keys: ['CmdOrCtrl+Z'] },
  redo: { label: 'Redo', keys: ['CmdOrCtrl+Shift+Z', 'CmdOrCtrl+Y'] },
  cut: { label: 'Cut', keys: ['CmdOrCtrl+X'], once: true, yieldsToText: true },
  copy: { label: 'Copy', keys: ['CmdOrCtrl+C'], once: true, yieldsToText: true },
  paste: { label: 'Paste', keys: ['CmdOrCtrl+V'], yieldsToText: true },
  pasteAsNew: { label: 'Paste as a new file', keys: ['CmdOrCtrl+Shift+V'], once: true, yieldsToText: true },
  pasteAsMix: { label: 'Paste as a mix', keys: ['CmdOrCtrl+Alt+V'], once: true, yieldsToText: true },
  fillSelection: { label: 'Fill with the copied audio', keywords: 'room tone paste' },
  remove: { label: 'Delete', keys: ['Delete', 'Backspace'] },
  crossfadeCuts: { label: 'Crossfade at cuts', toggle: true },
  selectAll: { label: 'Select all', keys: ['CmdOrCtrl+A'] },
  deselect: { label: 'Select nothing', keys: ['Escape'] },
  selectFromHere: { label: 'Start selection here', keys: ['I'] },
  selectToHere: { label: 'End selection here', keys: ['O'] },
  nextChannel: { label: 'Choose the next channel', keys: ['C'] },

  repeatStep: { label: 'Repeat the last step', keys: ['F4'], once: true },
  bypass: { label: 'Bypass the step', keys: ['B'], toggle: true, once: true },
  appendFiles: { label: 'Append a file…', submenu: 'Edit' },
  fadeIn: { label: 'Fade in at once', keys: ['Shift+I'], once: true, submenu: 'Level' },
  fadeOut: { label: 'Fade out at once', keys: ['Shift+O'], once: true, submenu: 'Level' },
  swapChannels: { label: 'Swap channels', submenu: 'Channels' },
  splitChannels: { label: 'Split channels into new files', submenu: 'Channels' },
  editsToBatch: { label: 'Use these edits in a batch…' },

  addMarker: { label: 'Add marker', keys: ['M'], once: true },
  addNamedMarker: { label: 'Add marker and name it', keys: ['Shift+M'], once: true },
  addRegion: { label: 'Make region from selection', keys: ['R'], once: true },
  detect: { label: 'Add at onsets or silences…', keys: ['D'] },
  addGrid: { label: 'Add on a grid…', keys: ['Shift+G'] },
  renameMany: { label: 'Rename by a pattern…', keys: ['Shift+F2'] },
  startTracks: { label: 'Marker starts a track', keywords: 'album cue sheet', toggle: true },
  rename: { label: 'Rename marker', keys: ['F2', 'Enter'] },
  removeMarkers: { label: 'Delete selected markers', keys: ['Shift+Delete'] },
  deleteRegionAudio: { label: 'Delete the audio of selected regions' },
  silenceRegionAudio: { label: 'Silence the audio of selected regions' },
  previousMarker: { label: 'Previous marker', keys: ['CmdOrCtrl+Left'], yieldsToText: true },
  nextMarker: { label: 'Next marker', keys: ['CmdOrCtrl+Right'], yieldsToText: true },
  nudgeLeft: { label: 'Nudge a frame earlier', keys: ['Alt+Left'] },
  nudgeRight: { label: 'Nudge a frame later', keys: ['Alt+Right'] },
  shoveLeft: { label: 'Nudge 10 pixels earlier', keys: ['Alt+Shift+Left'] },
  shoveRight: { label: 'Nudge 10 pixels later', keys: ['Alt+Shift+Right'] },
  nearestCrossing: { label: 'Move to nearest zero crossing', keys: ['Z'] },
  previousCrossing: { label: 'Move to previous zero crossing', keys: [','] },
  nextCrossing: { label: 'Move to next zero crossing', keys: ['.'] },
  snap: { label: 'Snap to zero crossings', keys: ['Shift+Z'], toggle: true },

  play: { label: 'Play or pause', keys: ['Space'], once: true },
  stop: { label: 'Stop and go back', keys: ['Shift+Space'] },
  playAround: { label: 'Play round the cursor', keys: ['P'], once: true },
  playAsIfCut: { label: 'Play as if the selection were cut', keys: ['Shift+P'], once: true },
  playBox: { label: 'Play the box alone', keys: ['Shift+B'], once: true },
  playLoop: { label: 'Play loop', keys: ['L'], once: true },
  addLoop: { label: 'Make loop from selection', keys: ['Shift+L'], once: true },
  pickLoopStart: { label: 'Select loop start', keys: ['['] },
  pickLoopEnd: { label: 'Select loop end', keys: [']'] },
  findLoops: { label: 'Find loops', keys: ['F'], once: true },
  hearCrossfade: { label: 'Hear the loop with a crossfade', keys: ['X'], toggle: true, once: true },
  crossfadeLoop: { label: 'Crossfade the loop', keys: ['Shift+X'], once: true },
  showKeyboard: { label: 'Play on the keyboard', keys: ['K'] },
  toStart: { label: 'Go to start', keys: ['Home'] },
  toEnd: { label: 'Go to end', keys: ['End'] },
  goTo: { label: 'Go to position', keys: ['G'] },
  listening: { label: 'Listening: volume, solo and output', keys: ['V'], toggle: true },
  slower: { label: 'Slower', keys: ['<'] },
  faster: { label: 'Faster', keys: ['>'] },
  normalSpeed: { label: 'Normal speed' },
  follow: { label: 'Follow playback', toggle: true },

  record: { label: 'Record', keys: ['CmdOrCtrl+R'], toggle: true, once: true },
  recordNew: { label: 'Record a new file', keys: ['CmdOrCtrl+Shift+R'], once: true },
  punchIn: { label: 'Punch in', keywords: 'record', keys: ['Shift+R'], once: true },
  pauseRecording: { label: 'Pause recording', toggle: true },
  showInput: { label: 'Input: device and level', keywords: 'record microphone meter', toggle: true },

  showLevels: { label: 'Levels', keys: ['CmdOrCtrl+7'] },
  markClipping: { label: 'Mark clipping' },
  fillLoudness: { label: 'Fill in bext’s loudness on saving', toggle: true },
  storeMd5: { label: 'Store the MD5 on saving', toggle: true },
  verifyMd5: { label: 'Verify the MD5' },

  openRows: { label: 'Open in the editor' },
  editCell: { label: 'Edit cell' },
  fillDown: { label: 'Fill down', keys: ['CmdOrCtrl+D'] },
  revertRows: { label: 'Revert selected rows' },
  fillFromNames: { label: 'Fill from names…' },
  renameFiles: { label: 'Rename files…' },
  findRowLoops: { label: 'Find loops in selected files' },
  detectRootNotes: { label: 'Detect root notes' },
  exportRows: { label: 'Export selected files…' },
  repairRows: { label: 'Repair selected files…' },
  joinBook: { label: 'Join into a book…' },
  crossfadeRows: { label: 'Crossfade the loops that click…' },
  showZones: {
    label: 'Show the keyboard',
    keywords: 'instrument zones midi',
    keys: ['CmdOrCtrl+Shift+K'],
    toggle: true,
    once: true,
  },
  exportInstrument: { label: 'Export as instrument…', keywords: 'sfz soundfont sf2 decent sampler' },
  circleTakes: { label: 'Circle takes' },
  offsetTimecode: { label: 'Offset timecode…' },
  saveSoundReport: { label: 'Save a sound report…' },
  printSoundReport: { label: 'Print a sound report…' },
  saveManifest: { label: 'Save checksums…' },
  exportTable: { label: 'Export the table as CSV…' },
  importTable: { label: 'Import a table from CSV…' },
  chooseColumns: { label: 'Columns…' },
  columnFilters: { label: 'Filter by columns', keys: ['CmdOrCtrl+Shift+F'], toggle: true },
  playOn: { label: 'Play on to the next file', toggle: true },
  readFolder: { label: 'Read the folder again', keys: ['F5'], once: true },

  zoomIn: { label: 'Zoom in', keys: ['=', 'Plus', 'CmdOrCtrl+='] },
  zoomOut: { label: 'Zoom out', keys: ['-', 'CmdOrCtrl+-'] },
  zoomAll: { label: 'Zoom to whole file', keys: ['0', 'CmdOrCtrl+0'] },
  zoomSamples: { label: 'Zoom to single samples', keys: ['1'] },
  zoomSelection: { label: 'Zoom to selection', keys: ['2'] },
  taller: { label: 'Magnify amplitude', keys: ['Alt+Up'] },
  shorter: { label: 'Reduce amplitude', keys: ['Alt+Down'] },
  spectrogram: { label: 'Spectrogram', keys: ['S'], toggle: true, once: true },
  fixedLevels: { label: 'Same range of levels for all files', toggle: true },
  keepWaveform: { label: 'Waveform above the spectrogram', keys: ['Shift+S'], toggle: true, once: true },
  showBars: { label: 'Ruler in bars and beats', toggle: true },
  snapToBeats: { label: 'Snap to beats', toggle: true },
  showTimecode: { label: 'Ruler in timecode', keys: ['Shift+U'], toggle: true },
  showFrames: { label: 'Ruler in frames', keys: ['U'], toggle: true },
  focusWaveform: { label: 'Waveform', keys: ['CmdOrCtrl+1'] },
  showMarkers: { label: 'Markers', keys: ['CmdOrCtrl+2'] },
  showLoops: { label: 'Loops', keys: ['CmdOrCtrl+3'] },
  showComments: { label: 'Comments', keys: ['CmdOrCtrl+4'] },
  showChunks: { label: 'Chunks', keys: ['CmdOrCtrl+5'] },
  focusInspector: { label: 'Properties', keys: ['CmdOrCtrl+6'] },
  filter: { label: 'Find markers or files', keys: ['CmdOrCtrl+F'] },
  inspector: { label: 'Show properties', keys: ['CmdOrCtrl+P'], toggle: true },
  nextTab: { label: 'Next file', keys: ['Ctrl+Tab'] },
  previousTab: { label: 'Previous file', keys: ['Ctrl+Shift+Tab'] },
  systemTheme: { label: 'System appearance', toggle: true },
  lightTheme: { label: 'Light appearance', toggle: true },
  darkTheme: { label: 'Dark appearance', toggle: true },

  findAction: { label: 'Find a step or action…', keys: ['CmdOrCtrl+K'] },
  shortcuts: { label: 'Keyboard shortcuts', keys: ['F1', '?'] },
} as const satisfies Record<string, Action>;

const STEP_KEYS: Partial<Record<string, string[]>> = {
  crop: ['CmdOrCtrl+T'],
  silence: ['CmdOrCtrl+L'],
  'insert-silence': ['Insert'],
  gain: ['CmdOrCtrl+G'],
  normalize: ['CmdOrCtrl+Shift+G'],
  envelope: ['E'],
};

export type StepActionId = `step:${string}`;
export const stepAction = (name: string): StepActionId => `step:${name}`;

const STEP_ACTIONS = Object.entries(STEPS).map(([name, kind]): [StepActionId, Action] => [
  stepAction(name),
  {
    label: kind.label + (hasForm(kind) ? '…' : ''),
    keywords: `${name} ${kind.help}`,
    submenu: kind.group,
    keys: STEP_KEYS[name],
    once: true,
  },
]);

export type ActionId = keyof typeof TABLE | StepActionId;
export const ACTIONS: Record<ActionId, Action> = { ...Object.fromEntries(STEP_ACTIONS), ...TABLE };
export const ACTION_IDS = Object.keys(ACTIONS) as ActionId[];

/** In a text field these work on its text, as the system has them. */
export const isClipboardAction = (id: ActionId): id is 'cut' | 'copy' | 'paste' =>
  ['cut', 'copy', 'paste'].includes(id);

/** Each menu's actions, in groups that lines divide. */
export const MENUS = {
  File: [
    ['open', 'openFolder', 'openSample'],
    ['save', 'saveAs', 'exportCopy', 'exportSlices', 'batch'],
    ['importList', 'exportList', 'folderLists'],
    ['unpackInstrument', 'inspectFile', 'locateFfmpeg'],
    ['closeTab'],
  ],
  Edit: [
    ['undo', 'redo'],
    ['cut', 'copy', 'paste', 'pasteAsNew', 'pasteAsMix', 'fillSelection', 'remove', 'crossfadeCuts'],
    ['selectAll', 'deselect', 'selectFromHere', 'selectToHere', 'nextChannel'],
  ],
  Audio: [
    ['repeatStep', 'bypass'],
    STEP_GROUPS.flatMap((group) => ACTION_IDS.filter((id) => ACTIONS[id].submenu === group)),
    ['editsToBatch'],
  ],
  Markers: [
    ['addMarker', 'addNamedMarker', 'addRegion', 'detect', 'addGrid'],
    ['rename', 'renameMany', 'startTracks', 'removeMarkers'],
    ['deleteRegionAudio', 'silenceRegionAudio'],
    ['previousMarker', 'nextMarker'],
    ['nudgeLeft', 'nudgeRight', 'shoveLeft', 'shoveRight'],
    ['nearestCrossing', 'previousCrossing', 'nextCrossing', 'snap', 'snapToBeats'],
  ],
  Playback: [
    ['play', 'stop', 'playAround', 'playAsIfCut', 'playBox', 'follow'],
    ['record', 'recordNew', 'punchIn', 'pauseRecording', 'showInput'],
    ['listening', 'slower', 'faster', 'normalSpeed'],
    ['playLoop', 'addLoop', 'pickLoopStart', 'pickLoopEnd'],
    ['findLoops', 'hearCrossfade', 'crossfadeLoop', 'showKeyboard'],
    ['toStart', 'toEnd', 'goTo'],
  ],
  Measure: [
    ['showLevels', 'markClipping'],
    ['fillLoudness', 'storeMd5', 'verifyMd5'],
  ],
  Table: [
    ['openRows', 'editCell', 'fillDown', 'revertRows'],
    ['fillFromNames', 'renameFiles'],
    ['findRowLoops', 'detectRootNotes', 'exportRows', 'repairRows', 'joinBook'],
    ['showZones', 'crossfadeRows', 'exportInstrument'],
    ['circleTakes', 'offsetTimecode', 'saveSoundReport', 'printSoundReport', 'saveManifest'],
    ['exportTable', 'importTable'],
    ['chooseColumns', 'columnFilters', 'playOn', 'readFolder'],
  ],
  View: [
    ['zoomIn', 'zoomOut', 'zoomAll', 'zoomSamples', 'zoomSelection', 'taller', 'shorter'],
    ['focusWaveform', 'showMarkers', 'showLoops', 'showComments', 'showChunks', 'focusInspector', 'filter'],
    ['nextTab', 'previousTab'],
    ['spectrogram', 'keepWaveform', 'fixedLevels'],
    ['showFrames', 'showTimecode', 'showBars', 'inspector'],
    ['systemTheme', 'lightTheme', 'darkTheme'],
  ],
  Help: [['findAction', 'shortcuts']],
} as const satisfies Record<string, readonly (readonly ActionId[])[]>;
