// Runs steps for the window: for a preview, or rendering to files that become sources.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { renumberSources } from '../../../shared/audio/edits/channels.ts';
import type { AudioSource } from '../../../shared/audio/sources.ts';
import { planFile } from '../../../shared/formats/containers.ts';
import { audioOnly } from '../../../shared/formats/audio-only.ts';
import { FileWriter } from '../../../shared/formats/file-writer.ts';
import { NO_BYTES } from '../../../shared/io/bytes.ts';
import { MemorySource } from '../../../shared/io/source.ts';
import { fromJson, type Json } from '../../../shared/ipc.ts';
import type { StepLine, StepsOutcome } from '../../../shared/ipc/steps.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { AudioFormat } from '../../../shared/model/audio.ts';
import { listFrames, type EditList } from '../../../shared/model/edit-list.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { metadataSchema } from '../../../shared/model/schema.ts';
import type { Step } from '../../../shared/model/step.ts';
import { renderedTrack, type Rendering } from '../../../shared/processing/rendering.ts';
import type { RenderStore } from '../../../shared/processing/stores.ts';
import { findSpoiltSeams } from '../../../shared/steps/runner/follow.ts';
import { previewSource } from '../../../shared/steps/runner/renderers.ts';
import { runSteps } from '../../../shared/steps/runner/run.ts';
import { flush, writeAt } from '../../files/descriptor.ts';
import { FileSource } from '../../files/file-source.ts';
import { renderToFile } from '../render.ts';
import { withSources, type EditedAudio } from './open-audio.ts';

interface StepsJob {
  /** Its sources include those of `files`. */
  audio: EditedAudio;
  sampleRate: number;
  format: AudioFormat;
  metadata: string;
  steps: (Step | string)[];
  /** The files that the steps name, by their paths. */
  files: Record<string, { id: number; metadata: Json<Metadata> }>;
  /** New sources get ids from this one on. */
  firstId: number;
  /** Each rendering is written there, under its id. Without it, the run is a preview. */
  folder?: string;
}

/** Renders into a WAV file of floats. */
async function renderToWav(
  path: string,
  ...[sources, rendering, control]: Parameters<RenderStore>
): ReturnType<RenderStore> {
  const { format, frames, byteLength: audioBytes } = renderedTrack(sources, rendering);
  const plan = planFile({
    container: 'wav',
    format: { ...format, sampleRate: Math.round(format.sampleRate) },
    frames,
    audioBytes,
    ...audioOnly(),
  });
  const handle = await open(path, 'wx', 0o600);
  try {
    const file = { fd: handle.fd, name: path };
    const writer = new FileWriter(
      { seekable: true, write: (offset, bytes) => writeAt(file, offset, bytes) },
      new MemorySource(NO_BYTES),
    );
    await writer.writeHead(plan);
    const outcome = await renderToFile(sources, rendering, file, writer.audioOffset, control);
    await writer.finish(plan, audioBytes);
    await flush(file);
    return {
      source: { track: renderedTrack(sources, rendering, writer.audioOffset), bytes: new FileSource(path) },
      outcome,
    };
  } finally {
    await handle.close();
  }
}

/** Gives the outcome, and what each new source renders, by its id. */
function runStepsJob(
  { audio, sampleRate, format, metadata, steps, files, firstId, folder }: StepsJob,
  control: JobControl = {},
): Promise<{ outcome: StepsOutcome; damage?: string; renderings: Record<number, Rendering> }> {
  return withSources(audio, async (byId) => {
    // The runner numbers its sources from 1 without gaps, and ids are large and random.
    const ids = [0, ...Object.keys(byId).map(Number)];
    const idOf = new Map<AudioSource | undefined, number>(ids.map((id) => [byId[id], id]));
    const rendered = new Map<AudioSource, Rendering>();
    const lines: StepLine[] = [];
    const store: RenderStore = async (sources, rendering, progress) => {
      const id = firstId + rendered.size;
      const stored = folder
        ? await renderToWav(join(folder, String(id)), sources, rendering, progress)
        : { source: previewSource(sources, rendering) };
      rendered.set(stored.source, rendering);
      idOf.set(stored.source, id);
      return stored;
    };
    const openSource = async (path: string): Promise<AudioSource> => {
      const source = { ...byId[files[path].id]!, metadata: fromJson(files[path].metadata) };
      idOf.set(source, files[path].id);
      return source;
    };
    const input = {
      list: renumberSources(audio.list, (id) => ids.indexOf(id)),
      sources: ids.map((id) => byId[id]),
      frames: listFrames(audio.list),
      channels: audio.list.channels,
      sampleRate,
      format,
      metadata: metadataSchema().parse(JSON.parse(metadata)),
    };
    try {
      const { sources, warnings, ...result } = await runSteps(
        input,
        steps,
        {
          host: { store, openSource },
          report: { add: (kind, message, asked = false) => void lines.push({ kind, message, asked }) },
        },
        { ...control, preview: !folder },
      );
      const withIds = (list: EditList): EditList => renumberSources(list, (number) => idOf.get(sources[number])!);
      // The decoders outlast a job, and keep their own warnings.
      const met = [...warnings, ...sources.flatMap((source) => source?.decoder?.warnings ?? [])];
      const damage = rendered.size > 0 ? met.find(({ code }) => code === 'damaged-audio')?.message : undefined;
      const renderings = [...rendered.values()].map(
        (each, index) =>
          [firstId + index, { ...each, input: { ...each.input, list: withIds(each.input.list) } }] as const,
      );
      const changesAudio = result.list !== input.list;
      const checksSeams = changesAudio && (folder !== undefined || rendered.size === 0);
      const spoiltSeams = checksSeams ? await findSpoiltSeams(sources, input.list, input.metadata.loops, result) : [];
      const outcome = { ...result, list: withIds(result.list), changesAudio, lines, spoiltSeams };
      return { outcome, damage, renderings: Object.fromEntries(renderings) };
    } finally {
      for (const { bytes } of rendered.keys()) if (bytes instanceof FileSource) bytes.close();
    }
  });
}

export const stepJobs = { runSteps: runStepsJob };
