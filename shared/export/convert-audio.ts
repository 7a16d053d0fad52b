import { renderAudio } from '../dsp/render.ts';
import type { Warning } from '../errors.ts';
import { readDocument } from '../formats/containers.ts';
import { writePieces } from '../io/pieces.ts';
import type { ByteSink } from '../io/sink.ts';
import type { ByteSource } from '../io/source.ts';
import { toSource } from '../io/stream-source.ts';
import type { JobControl } from '../job-control.ts';
import type { DocumentEdits, ExportOptions, Loss } from '../model/export.ts';
import { demand } from './options.ts';
import { planExport } from './plan.ts';
import { writePlanned } from './write-plan.ts';

/** Converts bytes or a seekable source into any sink, on this thread. After a failure the sink holds no valid file. */
export async function convertAudio(
  input: ByteSource | Uint8Array | ArrayBuffer,
  sink: ByteSink,
  options: ExportOptions & { edits?: DocumentEdits } = {},
  control: JobControl = {},
): Promise<{ losses: Loss[]; warnings: Warning[] }> {
  const source = toSource(input);
  demand(source.seekable, 'converting needs bytes or a seekable source, since metadata may follow the audio');
  const document = await readDocument(source, options);
  const plan = await planExport(document, options.edits ?? {}, options, { signal: control.signal });
  const { rendering, audioBytes } = plan.audio;
  await writePlanned(plan, sink, async (target, offset) => {
    if (rendering) return (await renderAudio(source, rendering, target, offset, control)).clippedSamples;
    await writePieces(source, [{ offset: document.track.offset, length: audioBytes }], target, offset);
    return 0;
  });
  return { losses: plan.report.losses, warnings: document.warnings };
}
