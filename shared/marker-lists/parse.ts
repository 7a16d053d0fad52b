import { EarmarkError, type Warning } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import type { ListFormat } from './list-formats.ts';
import { decodeList } from './list-text.ts';
import { listAtRate, type MarkerList, type StatedList, type Warn } from './marker-list.ts';
import { recognize } from './recognize.ts';

const MAX_WARNINGS = 20;

export interface ListOptions {
  textEncoding?: string;
  /** Reads typed lines as an album's tracks: `Artist - Title`, with or without times. */
  asTracks?: boolean;
}

/** Joins what the list says about each file, in order of first mention. */
function mergeByFile(lists: StatedList[]): StatedList[] {
  const merged = new Map<string | undefined, StatedList>();
  for (const list of lists) {
    const earlier = merged.get(list.file);
    if (!earlier) {
      merged.set(list.file, list);
      continue;
    }
    for (const marker of list.markers) earlier.markers.push(marker);
    for (const loop of list.loops ?? []) (earlier.loops ??= []).push(loop);
    for (const comment of list.fileComments ?? []) (earlier.fileComments ??= []).push(comment);
  }
  return [...merged.values()];
}

function parseLists(
  bytes: Uint8Array,
  { textEncoding, asTracks }: ListOptions,
): Pick<MarkerList, 'format' | 'warnings'> & { lists: StatedList[] } {
  checkLimit('markerListBytes', bytes.length);
  const warnings: Warning[] = [];
  let count = 0;
  const add = (message: string): void => void warnings.push({ code: 'marker-list', message, offset: null });
  const warn: Warn = (line, problem) =>
    void (++count <= MAX_WARNINGS && add(line > 0 ? `line ${line}: ${problem}` : problem));
  const [format, lists] = recognize(decodeList(bytes, textEncoding, warnings), warn, asTracks);
  if (count > MAX_WARNINGS) add(`and ${count - MAX_WARNINGS} more such lines`);
  return { format, warnings, lists: mergeByFile(lists) };
}

/** The steps a second in which these formats state times. */
const TIME_STEPS: Partial<Record<ListFormat, number>> = { reaper: 1000, audition: 1000, cue: 75, podcast: 1000 };

function atRate(found: Pick<MarkerList, 'format' | 'warnings'>, list: StatedList, sampleRate: number): MarkerList {
  const steps = TIME_STEPS[found.format];
  // Typed chapters are rounded down to the second.
  const isTyped = found.format === 'chapters' && list.markers.every(({ start }) => Number.isInteger(start.count));
  const slackFrames = Math.ceil(isTyped ? sampleRate : steps ? sampleRate / steps / 2 : 0);
  return { ...found, ...listAtRate(list, sampleRate), slackFrames };
}

/** Reads a list in any format that we know, to the nearest frames at `sampleRate`. */
export function parseMarkerList(bytes: Uint8Array, options: ListOptions & { sampleRate: number }): MarkerList {
  const { lists, ...found } = parseLists(bytes, options);
  if (lists.length > 1) {
    throw new EarmarkError('usage', `the list has the markers of ${lists.length} files; import it into their folder`);
  }
  return atRate(found, lists[0] ?? { markers: [] }, options.sampleRate);
}

/** Reads a folder's CSV or JSON. Each `file` is relative, with slashes, and stays inside the folder. */
export function parseFolderList(
  bytes: Uint8Array,
  options: { textEncoding?: string } = {},
): { file: string; listAt(sampleRate: number): MarkerList }[] {
  const { lists, ...found } = parseLists(bytes, options);
  return lists.map((list) => {
    if (list.file === undefined) {
      throw new EarmarkError(
        'usage',
        'the list names no files; import it into one file, or use a CSV with a "file" column',
      );
    }
    return { file: list.file, listAt: (sampleRate) => atRate(found, list, sampleRate) };
  });
}
