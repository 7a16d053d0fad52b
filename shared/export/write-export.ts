import type { Recipe } from '../audio/recipe.ts';
import type { WrittenSamples } from '../audio/write-samples.ts';
import { distinctWarnings } from '../errors.ts';
import { planFile } from '../formats/containers.ts';
import { FileWriter } from '../formats/file-writer.ts';
import type { ByteSink } from '../io/sink.ts';
import { counted } from '../model/describe.ts';
import type { AudioPlan } from './audio-plan.ts';
import { damageIn, refuseDamage } from './damage.ts';
import type { ExportPlan } from './plan.ts';

/** Follows a recipe into `sink` from `offset` on, on one thread or on several. What the checks find joins its warnings. */
export type SampleWriter = (
  audio: Pick<AudioPlan, 'sources' | 'recipe'> & Pick<ExportPlan, 'checks'>,
  sink: ByteSink,
  offset: number,
) => Promise<WrittenSamples>;

const NOWHERE: ByteSink = { seekable: false, async write() {}, async truncate() {} };

/** Takes into the plan what only making the audio tells: its size, its clipping, and damage in its sources. */
function applyEncodeResult(plan: ExportPlan, { byteCount, clippedSamples, warnings, packed }: WrittenSamples): void {
  if (packed || byteCount !== plan.content.audioBytes) {
    plan.content = { ...plan.content, audioBytes: byteCount, packed };
    plan.file = planFile(plan.content);
  }
  plan.warnings.push(...warnings);
  if (clippedSamples > 0)
    plan.report.add('changed', `${counted(clippedSamples, 'sample')} clipped`, plan.options.clip === true);
  plan.report.enforce();
}

/** Makes the plan's audio and completes the plan. If the audio clips, it gives the lowered plan to follow instead. */
async function encode(
  plan: ExportPlan,
  sink: ByteSink,
  offset: number,
  writeAudio: SampleWriter,
): Promise<ExportPlan | null> {
  const recipe: Recipe = {
    ...plan.audio.recipe,
    stopsAtClipping: plan.lowered !== null && sink.truncate !== undefined,
  };
  const written = await writeAudio({ sources: plan.audio.sources, recipe, checks: plan.checks }, sink, offset);
  written.warnings = distinctWarnings(written.warnings);
  refuseDamage(damageIn(written.warnings), plan.options, plan.report);
  if (recipe.stopsAtClipping && plan.lowered && written.clippedPeak > 1) return plan.lowered(written.clippedPeak);
  applyEncodeResult(plan, written);
  return null;
}

/** Completes a plan without writing it. Gives the plan that a real run would follow. */
export async function dryRunEncode(plan: ExportPlan, writeAudio: SampleWriter): Promise<ExportPlan> {
  const mayBeDamaged = plan.checks.length > 0 || plan.audio.sources.some((source) => source?.track.packing);
  const isNeeded = plan.audio.mayClip || !plan.audio.knowsSize || mayBeDamaged;
  const lowered = isNeeded ? await encode(plan, NOWHERE, 0, writeAudio) : null;
  return lowered ? dryRunEncode(lowered, writeAudio) : plan;
}

/** Writes a planned file from its first byte to its last. Gives the plan that it followed in the end. */
export async function writeExport(plan: ExportPlan, sink: ByteSink, writeAudio: SampleWriter): Promise<ExportPlan> {
  // Where nothing can be taken back, a head must be true, and the level and a strict export's losses known beforehand.
  const mustKnowLevel = plan.audio.mayClip && (plan.lowered !== null || plan.report.isStrict);
  const runsDry = (mustKnowLevel && !sink.truncate) || (!sink.seekable && !plan.audio.knowsSize);
  const lowered = runsDry ? await encode(plan, NOWHERE, 0, writeAudio) : null;
  if (lowered) return writeExport(lowered, sink, writeAudio);

  const writer = new FileWriter(sink, plan.document.source);
  await writer.writeHead(plan.file);
  if (runsDry) await writeAudio({ ...plan.audio, checks: [] }, writer.audioSink, writer.audioOffset);
  else {
    const next = await encode(plan, writer.audioSink, writer.audioOffset, writeAudio);
    if (next) {
      await sink.truncate?.(0);
      return writeExport(next, sink, writeAudio);
    }
  }
  await writer.finish(plan.file, plan.content.audioBytes);
  return plan;
}
