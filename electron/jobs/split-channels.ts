// Each channel's file would read all of the interleaved audio, so the time would grow with the square of the channels.
// One pass therefore lays the channels one after another in a temporary file, from which each slice reads only its own.
import fs from 'node:fs';
import { join } from 'node:path';
import { BLOCK_BYTES } from '../../shared/audio/source-signal.ts';
import { isKernelPcm, sampleWidth, SourceReader } from '../../shared/audio/sources.ts';
import { withWorkspace } from '../../shared/dsp/workspace.ts';
import type { ExportInput } from '../../shared/export/input.ts';
import type { Slice } from '../../shared/export/slices.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import { writeAt, type Descriptor } from '../files/descriptor.ts';
import { FileSource } from '../files/file-source.ts';
import { removeQuietly, temporaryBeside } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';

/** The temporary file costs about as much as this many passes over the audio. */
const PASSES_WORTH_A_FILE = 4;
/** Of one channel, in each write. */
const MIN_RUN_BYTES = 1 << 14;

export interface SeparateChannels {
  /** The input for a slice of this channel. */
  inputFor(channel: number): ExportInput;
  close(): void;
}

function writeChannels(
  { sources, document: { track } }: ExportInput,
  file: Descriptor,
  control: JobControl,
): Promise<void> {
  const [{ channels }, width] = [track.format, sampleWidth(track.format)];
  const blockFrames = Math.ceil(Math.max(BLOCK_BYTES / channels, MIN_RUN_BYTES) / width);
  const reader = new SourceReader(sources);
  return withWorkspace(async (workspace) => {
    const [block, run] = [channels, 1].map((count) => workspace.allocate(blockFrames * count * width));
    for (let frame = 0; frame < track.frames; frame += blockFrames) {
      throwIfCancelled(control);
      const count = Math.min(blockFrames, track.frames - frame);
      await reader.readStored(0, frame, workspace.bytes(block, count * channels * width));
      for (let channel = 0; channel < channels; channel++) {
        workspace.kernels.copyChannel(block + channel * width, channels * width, run, width, count, width);
        await writeAt(file, (channel * track.frames + frame) * width, workspace.bytes(run, count * width));
      }
    }
  });
}

/** A channel that one of the file's own channels feeds reads that one alone. The list's other channels fall silent. */
function withOwnChannel(input: ExportInput, channel: number, bytes: FileSource): ExportInput {
  const { list, sources, document } = input;
  const own = list.clips.flatMap(({ layers }) => layers.flatMap(({ source, routes }) => (source === 0 ? routes : [])));
  const feeds = [...new Set(own.filter(({ to }) => to === channel).map(({ from }) => from))];
  if (feeds.length !== 1) return input;
  const clips = list.clips.map((clip) => ({
    ...clip,
    layers: clip.layers.map((layer) => ({
      ...layer,
      routes: layer.routes
        .filter(({ to }) => to === channel)
        .map((route) => (layer.source === 0 ? { ...route, from: 0 } : route)),
    })),
  }));
  const { format, frames } = document.track;
  const byteLength = frames * sampleWidth(format);
  const track = { format: { ...format, channels: 1 }, frames, offset: feeds[0] * byteLength, byteLength };
  return { ...input, list: { ...list, clips }, sources: sources.with(0, { track, bytes }) };
}

/** Null where the slices are no channels, or too few to gain by it. */
export async function separateChannels(
  input: ExportInput,
  slices: readonly Slice[],
  folder: string,
  control: JobControl,
): Promise<SeparateChannels | null> {
  const { format, frames } = input.document.track;
  const readFrames = slices.reduce(
    (sum, { start, end, channel }) => sum + (channel === undefined ? 0 : end - start),
    0,
  );
  if (readFrames <= PASSES_WORTH_A_FILE * frames || !isKernelPcm(format)) return null;
  const path = temporaryBeside(join(folder, 'channels'));
  const fd = onFile(folder, () => fs.openSync(path, 'wx', 0o600));
  try {
    await writeChannels(input, { fd, name: folder }, control).finally(() => fs.closeSync(fd));
    const bytes = new FileSource(path, folder);
    const close = (): void => {
      bytes.close();
      removeQuietly(path);
    };
    return { inputFor: (channel) => withOwnChannel(input, channel, bytes), close };
  } catch (error) {
    removeQuietly(path);
    throw error;
  }
}
