import { writeSamples } from '../audio/write-samples.ts';
import { codecOf } from '../codecs/table.ts';
import { demand, type Warning } from '../errors.ts';
import { readDocument } from '../formats/containers.ts';
import type { AudioDocument } from '../formats/document.ts';
import type { ByteSink } from '../io/sink.ts';
import type { ByteSource } from '../io/source.ts';
import { toSource } from '../io/stream-source.ts';
import type { JobControl } from '../job-control.ts';
import type { DocumentEdits, EditSource, ExportOptions, Loss, ReadOptions } from '../model/export.ts';
import type { InputSource } from './input.ts';
import { planExport } from './plan.ts';
import { portableHasher, writeVerifying } from './verify.ts';
import { writeExport } from './write-export.ts';

function readSeekable(input: EditSource, options: ReadOptions): Promise<AudioDocument> {
  const source = toSource(input as ByteSource);
  demand(source.seekable, 'converting needs bytes or a seekable source, since metadata may follow the audio');
  return readDocument(source, options);
}

/** Opens a source of edits that is bytes, not a path. */
export async function sourceInMemory(input: EditSource, options: ReadOptions): Promise<InputSource> {
  const document = await readSeekable(input, options);
  codecOf(document.track.format, document.encodingName);
  return { track: document.track, bytes: document.source, document };
}

/** Converts bytes or a seekable source into any sink, on this thread. After a failure the sink holds no valid file. */
export async function convertAudio(
  input: ByteSource | Uint8Array | ArrayBuffer,
  sink: ByteSink,
  options: ExportOptions & { edits?: DocumentEdits } = {},
  control: JobControl = {},
): Promise<{ losses: Loss[]; warnings: Warning[] }> {
  const document = await readSeekable(input, options);
  const openSource = (source: EditSource): Promise<InputSource> => sourceInMemory(source, options);
  const plan = await planExport(document, options.edits ?? {}, options, { openSource }, control);
  const { report, warnings } = await writeExport(plan, sink, (audio, target, offset) =>
    writeVerifying(
      audio,
      (sources) => writeSamples(sources, audio.recipe, target, offset, control),
      portableHasher,
      control,
    ),
  );
  return { losses: report.losses, warnings };
}
