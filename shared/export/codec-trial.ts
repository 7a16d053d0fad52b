// A lossy codec lifts peaks, and at a low bit rate it takes some loudness away. Coding all the audio twice would double
// the time of an export, so long audio is tried in excerpts.
import { matchedLoudness } from '../audio/analysis/levels/loudness.ts';
import { sliceClips } from '../audio/edits/clips.ts';
import { mixFrames, plainMix, type Mix, type Recipe } from '../audio/recipe.ts';
import type { AudioSources } from '../audio/sources.ts';
import { writeSamples } from '../audio/write-samples.ts';
import { codecHeaders } from '../codecs/packing.ts';
import { planFile, readDocument } from '../formats/containers.ts';
import type { AudioDocument, FileContent } from '../formats/document.ts';
import { audioOnly } from '../formats/audio-only.ts';
import { FileWriter } from '../formats/file-writer.ts';
import { NO_BYTES } from '../io/bytes.ts';
import { MemorySink } from '../io/sink.ts';
import { MemorySource } from '../io/source.ts';
import type { JobControl } from '../job-control.ts';
import type { Container } from '../model/audio.ts';
import { listFrames, wholeSource } from '../model/edit-list.ts';
import { factorOf } from '../model/measurements.ts';
import type { Programme } from '../processing/shaping/loudness-gain.ts';
import { excerptsOf } from '../processing/shaping/measuring.ts';

/** The peaks that were not tried may be lifted by this much more. */
const UNTRIED_PEAKS_DB = 0.3;

/** Audio that is coded anew. */
export interface Output {
  sources: AudioSources;
  recipe: Recipe;
  container: Container;
  /** Takes the place of `writeSamples` for a trial. */
  write?: typeof writeSamples;
}

/** What a codec does to the level, as factors. */
export interface CodecEffect {
  loudness: number;
  truePeak: number;
}

/** For a codec that ffmpeg runs, which a plan cannot try. AAC at its usual bit rates lifts peaks by about this much. */
export const UNTRIED_CODEC: CodecEffect = { loudness: 1, truePeak: factorOf(1) };

async function codedInMemory(output: Output, control: JobControl): Promise<AudioDocument> {
  const { sources, recipe, container, write = writeSamples } = output;
  const { target: format, packing } = recipe;
  const content: FileContent = {
    container,
    format,
    frames: mixFrames(recipe),
    audioBytes: 0,
    codecHeaders: packing && (await codecHeaders(packing, format)),
    ...audioOnly(),
  };
  const sink = new MemorySink();
  const writer = new FileWriter(sink, new MemorySource(NO_BYTES));
  await writer.writeHead(planFile(content));
  const { byteCount, packed } = await write(sources, recipe, writer.audioSink, writer.audioOffset, control);
  await writer.finish(planFile({ ...content, audioBytes: byteCount, packed }), byteCount);
  return readDocument(new MemorySource(sink.bytes));
}

/** Codes the output at a gain, and decodes it. */
export async function tryCodec(
  output: Output,
  gain: number,
  measure: (sources: AudioSources, mix: Mix) => Promise<Programme>,
  control: JobControl,
): Promise<CodecEffect> {
  const { list, resample, target } = output.recipe;
  const excerpts = excerptsOf({ start: 0, end: listFrames(list) }, resample?.fromRate ?? target.sampleRate);
  const clips = excerpts.flatMap(({ start, end }) => sliceClips(list.clips, start, end));
  const isWhole = excerpts.length === 1;
  const sampled = { list: { ...list, clips }, resample: resample && { ...resample, loops: [] } };
  const recipe = { ...output.recipe, ...(!isWhole && sampled), gain };
  const { track, source } = await codedInMemory({ ...output, recipe }, control);
  const before = await measure(output.sources, recipe);
  const after = await measure([{ track, bytes: source }], plainMix(wholeSource(track)));
  const [went, came] = [matchedLoudness(before.powers, gain), matchedLoudness(after.powers)];
  const lift = before.truePeak > 0 ? after.truePeak / (before.truePeak * gain) : 1;
  return {
    loudness: went === null || came === null ? 1 : factorOf(came - went),
    truePeak: isWhole ? lift : Math.max(1, lift) * factorOf(UNTRIED_PEAKS_DB),
  };
}
