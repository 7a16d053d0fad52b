import { piecesLength, writePieces } from '../io/pieces.ts';
import type { ByteSink } from '../io/sink.ts';
import { counted } from '../model/describe.ts';
import type { ExportPlan } from './plan.ts';

/** Writes a plan's audio at `offset`, and gives the count of clipped samples. */
export type AudioWriter = (sink: ByteSink, offset: number) => Promise<number>;

const NOWHERE: ByteSink = { seekable: false, async write() {} };

function reportClipping({ report }: ExportPlan, clippedSamples: number): void {
  if (clippedSamples > 0)
    report.add('changed', `${counted(clippedSamples, 'sample')} clipped; normalising would avoid that`);
  report.enforce();
}

/** Completes the loss report without writing: only rendering the audio shows whether it clips. */
export async function rehearse(plan: ExportPlan, writeAudio: AudioWriter): Promise<void> {
  if (plan.audio.mayClip) reportClipping(plan, await writeAudio(NOWHERE, 0));
}

/** Writes a planned file from its first byte to its last. */
export async function writePlanned(plan: ExportPlan, sink: ByteSink, writeAudio: AudioWriter): Promise<void> {
  const { source, file, audio } = plan;
  // What has gone down a stream cannot be taken back, so a strict export finds out first.
  if (plan.report.isStrict && !sink.seekable) await rehearse(plan, writeAudio);
  const offset = piecesLength(file.head);
  await writePieces(source, file.head, sink, 0);
  reportClipping(plan, await writeAudio(sink, offset));
  await writePieces(source, file.tail, sink, offset + audio.audioBytes);
}
