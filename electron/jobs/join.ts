import { basename, dirname, parse, resolve } from 'node:path';
import { codecOf } from '../../shared/codecs/table.ts';
import { demand, EarmarkError } from '../../shared/errors.ts';
import { asChapters } from '../../shared/export/book.ts';
import { exportInput, type ExportHost } from '../../shared/export/input.ts';
import { joinEdits } from '../../shared/export/join.ts';
import { planFromInput } from '../../shared/export/plan.ts';
import { canWrite, CONTAINER_TABLE, containerForName, isLossy } from '../../shared/formats/capabilities.ts';
import { codableRate } from '../../shared/formats/lossy-coding.ts';
import type { Container, Encoding } from '../../shared/model/audio.ts';
import type { ExportResult, Loss } from '../../shared/model/export.ts';
import { compareNames } from '../../shared/table/compare-names.ts';
import { findAudioFiles } from '../files/find-audio.ts';
import { isSameFile, statQuietly } from '../files/identity.ts';
import { checkExportRequest, prepareOutput, type ExportRequest } from './export.ts';
import { readableExtensions } from './import/extensions.ts';
import { withDocument } from './open.ts';
import { writePlan, type Destination, type WriteControl } from './write-plan.ts';

export interface JoinRequest extends Pick<ExportRequest, 'output' | 'options' | 'force' | 'dryRun'> {
  /** The first gives the joined file its tags and its chunks. A folder stands for its audio files, in the order of their names. */
  inputs: string[];
  /** Puts the files side by side, each as channels of its own, instead of one after another. */
  asChannels?: boolean;
  /** Starts a chapter with each file. That is the default for a folder, and for an M4B. */
  chapters?: boolean;
}

/** Without the output, which an earlier run may have left there. */
function filesIn(folder: string, output: Destination): string[] {
  const { files } = findAudioFiles(folder, undefined, readableExtensions());
  const unlisted = files.find(({ error }) => error);
  if (unlisted) throw unlisted.error;
  const found = files.filter(({ path }) => !('path' in output && isSameFile(path, output.path)));
  if (found.length === 0) throw EarmarkError.from(new EarmarkError('io', 'it holds no audio files'), folder);
  return found.sort((a, b) => compareNames(a.relative, b.relative)).map(({ path }) => path);
}

/** The encoding that holds all the files' samples, or else the nearest that the container has. */
function writableEncoding(widest: Encoding, container: Container, losses: Loss[]): Encoding {
  const { widensTo, name } = CONTAINER_TABLE[container];
  if (canWrite(widensTo ?? container, widest)) return widest;
  const [encoding, bits] = widest === 'float32' ? (['pcm24', 24] as const) : (['pcm32', 32] as const);
  losses.push({ kind: 'changed', message: `${name} holds no floats, so the audio is stored as ${bits}-bit PCM` });
  return encoding;
}

/** `joinFiles` for any destination. */
export async function joinTo(
  destination: () => Destination,
  request: Omit<JoinRequest, 'output' | 'force'> & { keepsContainer?: boolean },
  control: WriteControl,
): Promise<ExportResult> {
  const { inputs: given, asChannels = false, dryRun } = request;
  const isList = Array.isArray(given) && given.length > 0 && given.every((path) => typeof path === 'string');
  demand(isList, 'give the paths of the files to join, as a list');
  demand(!(asChannels && request.chapters), 'files that lie side by side (--as-channels) cannot be chapters');
  const folders = given.filter((path) => statQuietly(path)?.isDirectory());
  const inputs = given.flatMap((path) => (folders.includes(path) ? filesIn(path, destination()) : path));
  return withDocument(
    inputs[0],
    { textEncoding: request.options?.textEncoding, imports: { signal: control.signal } },
    async (open) => {
      const { document } = open;
      codecOf(document.track.format, document.encodingName);
      const target = destination();
      const files = [{ source: open.source, document }];
      for (const path of inputs.slice(1)) files.push(await open.openOther(path));
      if ('stats' in target) open.protectImported(target);
      const named = files.map((file) => ({ name: file.source.name, document: file.document }));
      const { container } = document;
      const options = { ...request.options };
      const to =
        options.to ?? (request.keepsContainer ? container : containerForName(target.name, inputs[0], container));

      const isBook = request.chapters ?? (!asChannels && (folders.length > 0 || CONTAINER_TABLE[to].isAudiobook));
      const rates = new Set(named.map((file) => file.document.track.format.sampleRate));
      // The parts of a book often come from several sources.
      if (isBook && rates.size > 1 && options.setRate === undefined)
        options.rate ??= codableRate(to, Math.max(...rates));
      const folderName = basename(resolve(folders[0] ?? dirname(inputs[0])));
      const parts = isBook
        ? asChapters(
            named,
            inputs.map((path) => parse(path).name),
            folderName,
          )
        : named;
      const { list, metadata, losses, encoding: widest } = joinEdits(parts, asChannels, options);
      const encoding = options.encoding ?? (widest && !isLossy(to) ? writableEncoding(widest, to, losses) : undefined);

      const byPath = new Map(files.map((file) => [file.source.name, file]));
      const edits = { metadata, audio: { list, losses, sources: inputs.slice(1) } };
      const openSource: ExportHost['openSource'] = async (path) => {
        const file = byPath.get(path as string);
        if (!file) return open.openSource(path);
        return { track: file.document.track, bytes: file.source, name: file.source.name, document: file.document };
      };
      const input = await exportInput(document, edits, options, { ...open, openSource });
      const plan = await planFromInput(input, { ...options, to, encoding }, { signal: control.signal });
      for (const { name, document: other } of named.slice(1))
        plan.warnings.push(
          ...other.warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` })),
        );
      return writePlan(open, plan, target, { dryRun }, control);
    },
  );
}

/** Joins files into one, with all their markers. It throws an `EarmarkError` if it fails, and then writes nothing. */
export async function joinFiles(request: JoinRequest, control: WriteControl = {}): Promise<ExportResult> {
  checkExportRequest(request);
  return joinTo(() => prepareOutput(request), request, control);
}
