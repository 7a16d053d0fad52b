// Makes a WAV of audio that we do not decode, so that all other jobs can treat it as any file.
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { EarmarkError, type Warning } from '../../../shared/errors.ts';
import { LossReport } from '../../../shared/export/loss-report.ts';
import { familyOf } from '../../../shared/formats/capabilities.ts';
import { planFile, readDocument } from '../../../shared/formats/containers.ts';
import { planContent } from '../../../shared/formats/content.ts';
import { CODEC_SETUP, type AudioDocument } from '../../../shared/formats/document.ts';
import { sniffForeign } from '../../../shared/formats/foreign.ts';
import { asPicture, FRONT_COVER, type Picture } from '../../../shared/formats/tags/id3/pictures.ts';
import { piecesLength, writePieces } from '../../../shared/io/pieces.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { counted } from '../../../shared/model/describe.ts';
import { writeSafely } from '../../files/file-sink.ts';
import { FileSource } from '../../files/file-source.ts';
import { clearLeftovers, removeQuietly, temporaryBeside } from '../../files/leftovers.ts';
import { findTarget } from '../../files/target.ts';
import { describeImport } from './describe-import.ts';
import { findFfmpeg, lastLine, runFfmpeg, type FfmpegOutput } from './ffmpeg.ts';
import { readStreams, type Streams } from './probe.ts';
import { SoundClock } from './sound-clock.ts';

const COPYING_SHARE = 0.1;

/** Audio that only ffmpeg decodes. */
export interface Importable {
  source: FileSource;
  /** Of its format, or of the encoding inside one of our containers. */
  name: string;
  demuxer: string;
  /** For one of our containers, whose metadata we read ourselves. */
  document?: AudioDocument;
}

/** Null for a file that is not audio, or that we decode ourselves. `document` is absent if it is in no container of ours. */
export async function findImportable(source: FileSource, document?: AudioDocument): Promise<Importable | null> {
  if (document?.decodable) return null;
  if (document) return { source, name: document.encodingName, demuxer: familyOf(document.container), document };
  const format = await sniffForeign(source);
  return format ? { source, name: format.name, demuxer: format.demuxer } : null;
}

const warning = (message: string): Warning => ({ code: 'imported', message, offset: null });

async function withTemporary<T>(beside: string, work: (path: string) => Promise<T>): Promise<T> {
  const path = temporaryBeside(beside);
  try {
    return await work(path);
  } finally {
    removeQuietly(path);
  }
}

/** ffmpeg needs a name to open, and what came down a pipe has none. */
function withPath<T>(source: FileSource, beside: string, work: (path: string) => Promise<T>): Promise<T> {
  if (source.hasPath) return work(resolve(source.path));
  return withTemporary(beside, async (path) => {
    await writeSafely(findTarget(path, false), (sink) =>
      writePieces(source, [{ offset: 0, length: source.size }], sink, 0),
    );
    return work(path);
  });
}

type Run = (args: string[], onOutput?: (text: string) => void) => Promise<FfmpegOutput>;

async function readPictures(run: Run, { pictures }: Streams): Promise<Picture[]> {
  const found: Picture[] = [];
  const hasFront = pictures.some(({ type }) => type === FRONT_COVER);
  for (const [index, { stream, type = index === 0 && !hasFront ? FRONT_COVER : 0 }] of pictures.entries()) {
    const { succeeded, output } = await run([
      '-v',
      'error',
      '-map',
      stream,
      '-c',
      'copy',
      '-f',
      'image2pipe',
      'pipe:1',
    ]);
    if (succeeded) found.push(asPicture(output, type));
  }
  return found;
}

/** Writes the audio of `decoded` with all else that `described` holds. */
async function writeJoined(
  decoded: AudioDocument,
  described: AudioDocument,
  metadata: AudioDocument['metadata'],
  output: string,
): Promise<void> {
  const { format, frames, offset, byteLength } = decoded.track;
  const removedChunks = described.vendorChunks.filter(({ id }) => CODEC_SETUP.includes(id)).map(({ key }) => key);
  const audio = {
    container: 'wav',
    format,
    frames,
    audioBytes: byteLength,
    copiesAudio: false,
    keepsHeader: false,
  } as const;
  const request = { ...audio, metadata, change: null, mode: 'all', asNewFile: true, removedChunks } as const;
  const { head, tail } = planFile((await planContent(described, request, new LossReport())).content);
  await writeSafely(findTarget(output, false), async (sink) => {
    await writePieces(described.source, head, sink, 0);
    await writePieces(decoded.source, [{ offset, length: byteLength }], sink, piecesLength(head));
    await writePieces(described.source, tail, sink, piecesLength(head) + byteLength);
  });
}

/** Writes the WAV at `output`, and gives what the user should know of it. `dataFolder` holds the editor's settings. */
export async function importAudio(
  { source, name, demuxer, document }: Importable,
  { output, dataFolder }: { output: string; dataFolder?: string },
  control: JobControl,
): Promise<Warning[]> {
  const program = findFfmpeg(`${document ? 'its audio' : 'it'} is ${name}, which Earmark cannot decode`, dataFolder);
  const checked = (result: FfmpegOutput): FfmpegOutput => {
    if (result.succeeded) return result;
    throw new EarmarkError('unsupported', `ffmpeg cannot decode its ${name} audio (${lastLine(result.log)})`);
  };
  return withPath(source, output, (path) =>
    withTemporary(output, async (decodedPath) => {
      // With -copyts, the chapters and the sound both keep the container's times.
      const input = ['-copyts', '-protocol_whitelist', 'file', '-f', demuxer, '-i', `file:${path}`];
      const run: Run = (args, onOutput) => runFfmpeg(program, [...input, ...args], control, { onOutput });
      const probe = checked(await run(['-f', 'ffmetadata', 'pipe:1']));
      const streams = readStreams(probe.log);
      if (streams.audioStreams === 0) throw new EarmarkError('unsupported', `it is ${name}, and has no sound`);

      const clock = new SoundClock();
      const onTimes = (text: string): void => {
        clock.take(text);
        const done = clock.heard / (streams.seconds ?? NaN);
        if (done >= 0) control.onProgress?.(Math.min(1, done) * (1 - COPYING_SHARE));
      };
      const audioOnly = ['-map', '0:a:0', '-map_metadata', '-1', '-map_chapters', '-1', '-bitexact'];
      const asWav = ['-c:a', streams.pcmCodec, '-rf64', 'auto', '-f', 'wav', `file:${resolve(decodedPath)}`];
      const asTimes = ['-c:a', 'pcm_u8', '-f', 'framecrc', 'pipe:1'];
      const { log } = checked(await run(['-v', 'error', ...audioOnly, ...asWav, ...audioOnly, ...asTimes], onTimes));
      source.checkUnchanged();

      const found: Warning[] = [];
      const decodedFile = new FileSource(decodedPath);
      try {
        const decoded = await readDocument(decodedFile);
        if (decoded.track.frames === 0) checked({ ...probe, succeeded: false, log: log || 'it gave no samples' });
        if (document) await writeJoined(decoded, document, document.metadata, output);
        else {
          const text = probe.output.toString();
          const probed = { source, demuxer, streams, text, clock, readPictures: () => readPictures(run, streams) };
          const { described, metadata, notes } = await describeImport(decoded, probed);
          await writeJoined({ ...decoded, track: described.track }, described, metadata, output);
          found.push(...notes.map(warning), ...described.warnings);
        }
      } finally {
        decodedFile.close();
      }
      return [
        warning(
          document
            ? `its ${name} audio was decoded by ffmpeg`
            : `it is ${name}, and was imported through ffmpeg, which reads its tags and chapters but no other markers or loops`,
        ),
        ...(streams.audioStreams > 1
          ? [warning(`only the first of its ${counted(streams.audioStreams, 'sound track')} was imported`)]
          : []),
        ...(log.trim() === ''
          ? []
          : [{ ...warning(`ffmpeg met damage in it (${lastLine(log)})`), code: 'damaged-audio' }]),
        ...(document?.warnings ?? found),
      ];
    }),
  );
}

/** The same, into a nameless temporary file. */
export function importForJob(
  importable: Importable,
  control: JobControl,
): Promise<{ source: FileSource; warnings: Warning[] }> {
  clearLeftovers(tmpdir());
  return withTemporary(join(tmpdir(), 'import'), async (output) => {
    const warnings = await importAudio(importable, { output }, control);
    return { source: new FileSource(output, importable.source.name), warnings };
  });
}
