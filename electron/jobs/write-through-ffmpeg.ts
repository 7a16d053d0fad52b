// M4A and M4B: the user's ffmpeg codes the audio as it is made, and writes the file, which gets our tags on its way to its place.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Recipe } from '../../shared/audio/recipe.ts';
import type { WrittenSamples } from '../../shared/audio/write-samples.ts';
import { EarmarkError } from '../../shared/errors.ts';
import { CONTAINER_TABLE } from '../../shared/formats/capabilities.ts';
import type { FileContent } from '../../shared/formats/document.ts';
import { mp4Content } from '../../shared/formats/mp4/format.ts';
import { withMeta } from '../../shared/formats/mp4/movie.ts';
import { piecesLength, writePieces } from '../../shared/io/pieces.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { FileSource } from '../files/file-source.ts';
import { clearLeftovers, removeQuietly, temporaryBeside } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';
import { findFfmpeg, lastLine, runFfmpeg } from './import/ffmpeg.ts';

/** `writePcm` writes the audio in the content's format. */
export async function writeThroughFfmpeg(
  content: FileContent,
  { packing, stopsAtClipping }: Recipe,
  writePcm: (sink: ByteSink) => Promise<WrittenSamples>,
  sink: ByteSink,
  control: JobControl,
): Promise<WrittenSamples> {
  const { name, isAudiobook } = CONTAINER_TABLE[content.container];
  const program = findFfmpeg(`Earmark cannot write ${name}`);
  const { sampleRate, channels } = content.format;
  const { text, meta } = mp4Content(content);
  clearLeftovers(tmpdir());
  const temporaries = ['text', 'output'].map((each) => temporaryBeside(join(tmpdir(), each)));
  const [textPath, outputPath] = temporaries;
  try {
    onFile(textPath, () => writeFileSync(textPath, text, { flag: 'wx' }));
    const args = [
      ['-v', 'error', '-f', 's32le', '-ar', `${sampleRate}`, '-ac', `${channels}`, '-i', 'pipe:0'],
      ['-f', 'ffmetadata', '-i', `file:${textPath}`],
      ['-map', '0:a', '-map_metadata', '1', '-map_chapters', '1', '-c:a', 'aac', '-b:a', `${packing?.bitrate}k`],
      isAudiobook ? ['-brand', 'M4B '] : [],
      // The edit list then counts frames, and so states the exact length.
      ['-movie_timescale', `${sampleRate}`, '-movflags', '+faststart', '-bitexact', '-f', 'ipod', `file:${outputPath}`],
    ].flat();
    let written: WrittenSamples | undefined;
    const feed = async (input: ByteSink): Promise<void> => void (written = await writePcm(input));
    const { succeeded, log } = await runFfmpeg(program, args, control, { feed });
    // The export starts again at a lower level.
    if (stopsAtClipping && written && written.clippedPeak > 1) return written;
    if (!succeeded || !written) throw new EarmarkError('io', `ffmpeg cannot write it as ${name} (${lastLine(log)})`);
    const output = new FileSource(outputPath);
    try {
      const pieces = await withMeta(output, meta);
      await writePieces(output, pieces, sink, 0);
      const byteCount = piecesLength(pieces);
      return { ...written, byteCount, packed: { byteCount } };
    } finally {
      output.close();
    }
  } finally {
    temporaries.forEach(removeQuietly);
  }
}
