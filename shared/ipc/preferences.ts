import { z } from 'zod';
import { LIST_FORMATS } from '../marker-lists/list-formats.ts';
import { FADE_SHAPES } from '../model/edit-list.ts';
import { LEVEL_LIMITS, WINDOW_SIZES } from '../model/spectrum.ts';
import { DEFAULT_FOLDER_COLUMNS, MAX_REMEMBERED_FOLDERS } from '../table/default-columns.ts';
import { exportOptions } from './draft.ts';

const level = z.number().min(LEVEL_LIMITS.least).max(LEVEL_LIMITS.most);
/** Null is the system's own choice. */
const device = z
  .object({ id: z.string().max(256), name: z.string().max(1024) })
  .nullable()
  .catch(null);
const columns = z.array(z.string().max(1024)).max(1024);

/** A stored value that is missing or invalid falls back to its default, and the others are kept. */
export const preferencesSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  showFrames: z.boolean().catch(false),
  showTimecode: z.boolean().catch(false),
  showBars: z.boolean().catch(false),
  /** It holds only while the ruler shows bars. */
  snapToBeats: z.boolean().catch(true),
  snap: z.boolean().catch(false),
  crossfadeCuts: z.boolean().catch(false),
  fadeShape: z.enum(FADE_SHAPES).catch('linear'),
  normalizePeak: z.number().max(0).catch(-1),
  follow: z.boolean().catch(true),
  volume: z.number().min(0).max(100).catch(100),
  outputDevice: device,
  inputDevice: device,
  inputChannels: z.enum(['stereo', 'left', 'right']).catch('stereo'),
  startsOnLevel: z.boolean().catch(false),
  startLevel: z.number().max(0).catch(-42),
  spectrogram: z.boolean().catch(false),
  keepWaveform: z.boolean().catch(true),
  /** The spectrogram's `floor` and `ceiling` hold for every file, in place of each file's own. */
  fixedLevels: z.boolean().catch(false),
  spectrogramSettings: z
    .object({
      logarithmic: z.boolean(),
      topHertz: z.number().min(1).nullable(),
      windowSize: z.literal(WINDOW_SIZES),
      floor: level,
      ceiling: level,
    })
    .refine(({ floor, ceiling }) => floor < ceiling)
    .catch({ logarithmic: false, topHertz: null, windowSize: 2048, floor: -110, ceiling: 0 }),
  inspector: z.boolean().catch(true),
  closedSections: z.array(z.string().max(32)).max(16).catch(['Broadcast']),
  panelHeight: z.number().min(100).max(4000).catch(230),
  listFormat: z.enum(LIST_FORMATS).catch('audacity'),
  /** For the folders that have no choice of their own. */
  folderColumns: columns.catch(DEFAULT_FOLDER_COLUMNS),
  /** The latest choice comes first. */
  columnsByFolder: z
    .array(z.object({ path: z.string(), columns }))
    .max(MAX_REMEMBERED_FOLDERS)
    .catch([]),
  /** In pixels, by column. */
  folderWidths: z.record(z.string(), z.number().min(1).max(4000)).catch({}),
  playOn: z.boolean().catch(false),
  fillPattern: z.string().max(1024).catch('{title}'),
  renamePattern: z.string().max(1024).catch('{name}'),
  exportOptions: z.catch(exportOptions, {}),
  batchOptions: z.catch(exportOptions, { to: 'wav' }),
});

export type Preferences = z.infer<typeof preferencesSchema>;
