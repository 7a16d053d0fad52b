import { codecOf } from '../../shared/codecs/table.ts';
import { demand } from '../../shared/errors.ts';
import { exportInput, type ExportHost } from '../../shared/export/input.ts';
import { joinEdits } from '../../shared/export/join.ts';
import { planFromInput } from '../../shared/export/plan.ts';
import { canWrite, CONTAINER_TABLE, containerForName } from '../../shared/formats/capabilities.ts';
import type { Container, Encoding } from '../../shared/model/audio.ts';
import type { ExportResult, Loss } from '../../shared/model/export.ts';
import { checkExportRequest, prepareOutput, type ExportRequest } from './export.ts';
import { withDocument } from './open.ts';
import { writePlan, type Destination, type WriteControl } from './write-plan.ts';

export interface JoinRequest extends Pick<ExportRequest, 'output' | 'options' | 'force' | 'dryRun'> {
  /** The first gives the joined file its tags and its chunks. */
  inputs: string[];
  /** Puts the files side by side, each as channels of its own, instead of one after another. */
  asChannels?: boolean;
}

/** The encoding that holds all the files' samples, or else the nearest that the container has. */
function writableEncoding(widest: Encoding, container: Container, losses: Loss[]): Encoding {
  const { widensTo, name } = CONTAINER_TABLE[container];
  if (canWrite(widensTo ?? container, widest)) return widest;
  const [encoding, bits] = widest === 'float32' ? (['pcm24', 24] as const) : (['pcm32', 32] as const);
  losses.push({ kind: 'changed', message: `${name} holds no floats, so the audio is stored as ${bits}-bit PCM` });
  return encoding;
}

/** `joinFiles` for any destination. */
export async function joinTo(
  destination: () => Destination,
  request: Omit<JoinRequest, 'output' | 'force'> & { keepsContainer?: boolean },
  control: WriteControl,
): Promise<ExportResult> {
  const { inputs, asChannels = false, options = {}, dryRun } = request;
  demand(Array.isArray(inputs) && inputs.length > 0, 'give the paths of the files to join, as a list');
  return withDocument(
    inputs[0],
    { textEncoding: options.textEncoding, imports: { signal: control.signal } },
    async (open) => {
      const { document } = open;
      codecOf(document.track.format, document.encodingName);
      const target = destination();
      const files = [{ source: open.source, document }];
      for (const path of inputs.slice(1)) files.push(await open.openOther(path));
      if ('stats' in target) open.protectImported(target);
      const named = files.map((file) => ({ name: file.source.name, document: file.document }));
      const { list, metadata, losses, encoding: widest } = joinEdits(named, asChannels, options);

      const { container } = document;
      const to =
        options.to ?? (request.keepsContainer ? container : containerForName(target.name, inputs[0], container));
      const encoding = options.encoding ?? (widest && writableEncoding(widest, to, losses));

      const byPath = new Map(files.map((file) => [file.source.name, file]));
      const edits = { metadata, audio: { list, losses, sources: inputs.slice(1) } };
      const openSource: ExportHost['openSource'] = async (path) => {
        const file = byPath.get(path as string);
        if (!file) return open.openSource(path);
        return { track: file.document.track, bytes: file.source, name: file.source.name, document: file.document };
      };
      const input = await exportInput(document, edits, options, { ...open, openSource });
      const plan = await planFromInput(input, { ...options, to, encoding }, { signal: control.signal });
      for (const { name, document: other } of named.slice(1))
        plan.warnings.push(
          ...other.warnings.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` })),
        );
      return writePlan(open, plan, target, { dryRun }, control);
    },
  );
}

/** Joins files into one, with all their markers. It throws an `EarmarkError` if it fails, and then writes nothing. */
export async function joinFiles(request: JoinRequest, control: WriteControl = {}): Promise<ExportResult> {
  checkExportRequest(request);
  return joinTo(() => prepareOutput(request), request, control);
}
