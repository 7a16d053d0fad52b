// M4A and M4B: the user's ffmpeg codes the audio as it is made, and writes the file, which is then copied to its place.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Recipe } from '../../shared/audio/recipe.ts';
import type { WrittenSamples } from '../../shared/audio/write-samples.ts';
import { EarmarkError } from '../../shared/errors.ts';
import { CONTAINER_TABLE } from '../../shared/formats/capabilities.ts';
import type { FileContent } from '../../shared/formats/document.ts';
import { mp4Content } from '../../shared/formats/mp4/format.ts';
import { writePieces } from '../../shared/io/pieces.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { FileSource } from '../files/file-source.ts';
import { clearLeftovers, removeQuietly, temporaryBeside } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';
import { findFfmpeg, lastLine, runFfmpeg } from './import/ffmpeg.ts';

/** Players know an audiobook by its brand and its kind of media. */
const AUDIOBOOK_FLAGS = ['-brand', 'M4B ', '-metadata', 'media_type=2'];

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
  const { text, cover } = mp4Content(content);
  clearLeftovers(tmpdir());
  const temporaries = ['text', 'cover', 'output'].map((each) => temporaryBeside(join(tmpdir(), each)));
  const [textPath, coverPath, outputPath] = temporaries;
  try {
    onFile(textPath, () => writeFileSync(textPath, text, { flag: 'wx' }));
    if (cover) onFile(coverPath, () => writeFileSync(coverPath, cover.data, { flag: 'wx' }));
    const args = [
      ['-v', 'error', '-f', 's32le', '-ar', `${sampleRate}`, '-ac', `${channels}`, '-i', 'pipe:0'],
      ['-f', 'ffmetadata', '-i', `file:${textPath}`],
      cover ? ['-f', cover.mimeType === 'image/png' ? 'png_pipe' : 'jpeg_pipe', '-i', `file:${coverPath}`] : [],
      ['-map', '0:a', '-map_metadata', '1', '-map_chapters', '1', '-c:a', 'aac', '-b:a', `${packing?.bitrate}k`],
      cover ? ['-map', '2:v', '-c:v', 'copy', '-disposition:v', 'attached_pic'] : [],
      isAudiobook ? AUDIOBOOK_FLAGS : [],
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
      await writePieces(output, [{ offset: 0, length: output.size }], sink, 0);
    } finally {
      output.close();
    }
    return { ...written, byteCount: output.size, packed: { byteCount: output.size } };
  } finally {
    temporaries.forEach(removeQuietly);
  }
}
