// Our own JSON: markers, loops and comments as `earmark info --json` prints them. Podcasts' chapters are read too.
// The command line uses only zod/mini: full zod would share its core with it, and slow every command's start.
import * as z from 'zod/mini';
import { EarmarkError } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { trackPointSchema } from '../model/parts/markers.ts';
import { commentTime, LOOP_MODES, type Metadata } from '../model/metadata.ts';
import { countLineEnds, lineError } from '../text/lines.ts';
import {
  commentsByMarker,
  type FolderEntry,
  type ListedAudio,
  type StatedList,
  type Time,
  type Warn,
  warnOfColumns,
} from './marker-list.ts';
import { NOT_RELATIVE, relativeName } from './relative-name.ts';
import { parseSeconds } from './times.ts';

const VERSION = 1;

const listed = ({ markers, loops, comments }: Metadata, sampleRate: number): object => ({
  sampleRate,
  markers,
  loops,
  comments,
});
const versioned = (content: object): string => `${JSON.stringify({ version: VERSION, ...content }, null, 2)}\n`;

export const formatJson = ({ metadata, sampleRate }: ListedAudio): string => versioned(listed(metadata, sampleRate));

export const formatFolderJson = (files: readonly FolderEntry[]): string =>
  versioned({ files: files.map(({ file, metadata, sampleRate }) => ({ file, ...listed(metadata, sampleRate) })) });

const must = (what: string): { error: string } => ({ error: `it must be ${what}` });
const preprocessed = <T extends z.ZodMiniType>(
  change: (value: unknown) => unknown,
  schema: T,
): z.ZodMiniType<z.output<T>> => z.pipe(z.transform(change), schema as z.ZodMiniType<z.output<T>>);
/** Lets `tidy` respell text before `schema` sees it. */
const tidied = <T extends z.ZodMiniType>(schema: T, tidy: (text: string) => unknown): z.ZodMiniType<z.output<T>> =>
  preprocessed((value) => (typeof value === 'string' ? tidy(value.trim()) : value), schema);
/** Converters from tables put numbers in quotes. */
const numeric = (schema: z.ZodMiniType<number>): z.ZodMiniType<number> =>
  tidied(schema, (text) => (/^\d+$/.test(text) ? Number(text) : text));
const [WHOLE, RATE] = [must('a whole number, 0 or more'), must('a rate in hertz')];
const whole = numeric(z.int(WHOLE).check(z.minimum(0, WHOLE), z.maximum(2 ** 52, WHOLE)));
const HERTZ = must('a frequency in hertz, 0 or more');
const hertz = tidied(z.number(HERTZ).check(z.minimum(0, HERTZ)), (text) =>
  /^\d+(\.\d+)?$/.test(text) ? Number(text) : text,
);
const string = z.string(must('text in quotes'));
const mode = tidied(z.enum(LOOP_MODES, must(`one of ${LOOP_MODES.join(', ')}`)), (text) => text.toLowerCase());
const instant = tidied(z.iso.datetime({ offset: true, ...must('a time such as 2024-01-01T00:00:00Z') }), (text) =>
  text.replace(' ', 'T').replace(/([-+]\d\d)(\d\d)$/, '$1:$2'),
);

function withinLimit(value: unknown): unknown {
  if (Array.isArray(value)) checkLimit('markers', value.length);
  return value;
}

const listOf = <T extends z.core.$ZodShape>(shape: T): z.ZodMiniType<z.output<z.ZodMiniObject<T>>[]> =>
  preprocessed(withinLimit, z.array(z.object(shape, must('an object in { }')), must('a list in [ ]')));

const FILE_FIELDS = {
  sampleRate: z.nullish(numeric(z.number(RATE).check(z.minimum(0, RATE)))),
  markers: listOf({
    id: z.nullish(whole),
    position: whole,
    length: z.nullish(whole),
    name: z.nullish(string),
    band: z.nullish(z.object({ low: hertz, high: hertz }, must('an object with a low and a high'))),
    track: z.nullish(trackPointSchema()),
  }),
  loops: z.nullish(
    listOf({
      start: whole,
      end: whole,
      mode: z.nullish(mode),
    }),
  ),
  comments: z.nullish(
    listOf({
      text: string,
      markerId: z.nullish(whole),
      time: z.nullish(instant),
    }),
  ),
};
const FILE = z.object(FILE_FIELDS);
const FOLDER = z.object({ files: listOf({ file: string, ...FILE_FIELDS }) });

const SECONDS = must('seconds, 0 or more');
const seconds = tidied(z.number(SECONDS).check(z.minimum(0, SECONDS)), (text) => parseSeconds(text) ?? text);
const PODCAST = z.object({
  chapters: listOf({ startTime: seconds, endTime: z.nullish(seconds), title: z.nullish(string) }),
});

function valueError(path: string, value: unknown, problem: string): EarmarkError {
  const shown =
    typeof value === 'string'
      ? quoted(value)
      : Array.isArray(value)
        ? 'a list'
        : value && typeof value === 'object'
          ? 'an object'
          : String(value);
  return new EarmarkError('malformed', `${path} is ${value === undefined ? 'missing' : shown}; ${problem}`);
}

function validate<T>(schema: z.ZodMiniType<T>, value: unknown): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [{ path, input, message }] = result.error.issues;
  throw valueError(z.core.toDotPath(path), input, message);
}

/** `prefix` is the path to `file`, for messages. */
function toStatedList(file: z.output<typeof FILE>, prefix: string): StatedList {
  const time = (count: number): Time => ({ count, perSecond: file.sampleRate || undefined });
  const ids = new Set(file.markers.map((marker) => marker.id));
  const comments = commentsByMarker(
    (file.comments ?? []).map(({ text, markerId = null, time }) => ({
      text,
      // As in a file, a comment whose marker is gone stays, on the file.
      markerId: ids.has(markerId) ? markerId : null,
      time: time ? commentTime(new Date(time)) : null,
    })),
  );
  const fileComments = file.comments ? (comments.get(null) ?? []) : undefined;
  comments.delete(null);
  const markers = file.markers.map(({ id = null, position, length, name, band, track }, index) => {
    if (band && band.high < band.low)
      throw valueError(`${prefix}markers[${index}].band.high`, band.high, `it must not lie below the low, ${band.low}`);
    const own = comments.get(id);
    // A marker that was copied by hand shares its id; the comments stay with the first.
    comments.delete(id);
    return {
      start: time(position),
      length: time(length ?? 0),
      name: name ?? '',
      band: band ?? undefined,
      track: track ?? undefined,
      comments: own,
    };
  });
  const loops = file.loops?.map(({ start, end, mode }, index) => {
    if (end < start)
      throw valueError(`${prefix}loops[${index}].end`, end, `it must not lie before the start, ${start}`);
    return { start: time(start), length: time(end - start), mode: mode ?? 'forward' };
  });
  return { markers, loops, fileComments };
}

function parseSyntax(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = EarmarkError.from(error);
    const problem = `the JSON is not valid (${message.replace(/\s+/g, ' ')}); correct it, or export the list again`;
    const offset = /position (\d+)/.exec(message)?.[1];
    if (offset === undefined) throw new EarmarkError('malformed', problem);
    throw lineError(countLineEnds(text.slice(0, Number(offset))) + 1, problem);
  }
}

/** A title in brackets above a table is not JSON. */
export const isJson = (text: string): boolean => /^\s*(?:\{|\[\s*[{\]])/.test(text);

/** The chapters of Podcasting 2.0. */
function fromPodcast(root: Record<string, unknown>, warn: Warn): StatedList {
  const markers = validate(PODCAST, root).chapters.map(({ startTime, endTime, title }) => ({
    start: { count: startTime, perSecond: 1 },
    end: { count: endTime ?? startTime, perSecond: 1 },
    name: title ?? '',
  }));
  const keys = new Set((root.chapters as object[]).flatMap((chapter) => Object.keys(chapter)));
  warnOfColumns(
    warn,
    0,
    [...keys].filter((key) => !['startTime', 'endTime', 'title'].includes(key)),
  );
  return { markers };
}

export function parseJson(text: string, warn: Warn): ['json' | 'podcast', StatedList[]] {
  const parsed = parseSyntax(text) as unknown[] | Record<string, unknown>;
  const root = Array.isArray(parsed) ? { markers: parsed } : parsed;
  return 'chapters' in root && !('markers' in root) ? ['podcast', [fromPodcast(root, warn)]] : ['json', ownLists(root)];
}

function ownLists(root: Record<string, unknown>): StatedList[] {
  if ((validate(z.object({ version: z.optional(whole) }), root).version ?? VERSION) > VERSION) {
    throw new EarmarkError('unsupported', `the list is of a version after ${VERSION}; it needs a newer Earmark`);
  }
  if (!('files' in root)) return [toStatedList(validate(FILE, root), '')];
  return validate(FOLDER, root).files.map((entry, index) => {
    const file = relativeName(entry.file);
    if (file === null) throw valueError(`files[${index}].file`, entry.file, `it ${NOT_RELATIVE}`);
    return { file, ...toStatedList(entry, `files[${index}].`) };
  });
}
