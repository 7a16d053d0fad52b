// Our own JSON: markers, loops and comments as `earmark info --json` prints them.
import { z } from 'zod';
import { EarmarkError } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { commentTime, LOOP_MODES, type Metadata } from '../model/metadata.ts';
import { countLineEnds, lineError } from './lines.ts';
import { commentsByMarker, type FolderEntry, type ListedAudio, type StatedList, type Time } from './marker-list.ts';
import { NOT_RELATIVE, relativeName } from './relative-name.ts';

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
/** Lets `tidy` respell text before `schema` sees it. */
const tidied = <T extends z.ZodType>(schema: T, tidy: (text: string) => unknown): z.ZodType<z.output<T>> =>
  z.preprocess((value) => (typeof value === 'string' ? tidy(value.trim()) : value), schema);
/** Converters from tables put numbers in quotes. */
const numeric = (schema: z.ZodType<number>): z.ZodType<number> =>
  tidied(schema, (text) => (/^\d+$/.test(text) ? Number(text) : text));
const whole = numeric(
  z
    .int(must('a whole number, 0 or more'))
    .min(0)
    .max(2 ** 52),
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

const listOf = <T extends z.ZodRawShape>(shape: T): z.ZodType<z.output<z.ZodObject<T>>[]> =>
  z.preprocess(withinLimit, z.array(z.object(shape, must('an object in { }')), must('a list in [ ]')));

const FILE_FIELDS = {
  sampleRate: numeric(z.number(must('a rate in hertz')).min(0)).nullish(),
  markers: listOf({ id: whole.nullish(), position: whole, length: whole.nullish(), name: string.nullish() }),
  loops: listOf({
    start: whole,
    end: whole,
    mode: mode.nullish(),
  }).nullish(),
  comments: listOf({
    text: string,
    markerId: whole.nullish(),
    time: instant.nullish(),
  }).nullish(),
};
const FILE = z.object(FILE_FIELDS);
const FOLDER = z.object({ files: listOf({ file: string, ...FILE_FIELDS }) });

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

function validate<T>(schema: z.ZodType<T>, value: unknown): T {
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
  const markers = file.markers.map(({ id = null, position, length, name }) => {
    const own = comments.get(id);
    // A marker that was copied by hand shares its id; the comments stay with the first.
    comments.delete(id);
    return { start: time(position), length: time(length ?? 0), name: name ?? '', comments: own };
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

export function parseJson(text: string): StatedList[] {
  const parsed = parseSyntax(text) as unknown[] | Record<string, unknown>;
  const root = Array.isArray(parsed) ? { markers: parsed } : parsed;
  if ((validate(z.object({ version: whole.optional() }), root).version ?? VERSION) > VERSION) {
    throw new EarmarkError('unsupported', `the list is of a version after ${VERSION}; it needs a newer Earmark`);
  }
  if (!('files' in root)) return [toStatedList(validate(FILE, root), '')];
  return validate(FOLDER, root).files.map((entry, index) => {
    const file = relativeName(entry.file);
    if (file === null) throw valueError(`files[${index}].file`, entry.file, `it ${NOT_RELATIVE}`);
    return { file, ...toStatedList(entry, `files[${index}].`) };
  });
}
