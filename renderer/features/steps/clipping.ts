import { sliceClips, type Edited } from '../../../shared/audio/edits/clips.ts';
import { findCodec } from '../../../shared/codecs/table.ts';
import { listSources, type Clip, type EditList } from '../../../shared/model/edit-list.ts';
import { moveRange, type FrameRange } from '../../../shared/model/time-map.ts';
import { warnOfEdit } from '../../document/audio-edits.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { request } from '../../services/bridge.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { plural } from '../../ui/format.ts';

/** The step between two stored samples, or 0 for floats, which do not clip. */
function sampleStep({ facts, options }: EditorDocument): number {
  const { encoding, bitsPerSample } = facts.track.format;
  const codec = findCodec(options.encoding ?? encoding);
  if (codec?.kind === 'float') return 0;
  return 2 ** (1 - (options.encoding && codec ? codec.bits : bitsPerSample));
}

const maxGain = (clips: readonly Clip[]): number =>
  clips
    .flatMap(({ layers }) => layers.flatMap(({ routes }) => routes))
    .reduce((max, { gain }) => Math.max(max, Math.abs(gain)), 0);

/** Whether an edit of a range has brought in other audio or a higher gain. */
export function mayRaiseLevel(before: EditList, { list, timeMap }: Edited, range: FrameRange): boolean {
  const [known, moved] = [listSources(before), moveRange(timeMap, range)];
  if (listSources(list).some((source) => !known.includes(source))) return true;
  return (
    !!moved &&
    maxGain(sliceClips(list.clips, moved.start, moved.end)) > maxGain(sliceClips(before.clips, range.start, range.end))
  );
}

/** Warns if the latest edit has left samples of the selection past full scale. */
export async function reportClipping(document: EditorDocument, label: string, span = document.span): Promise<void> {
  const [step, { position }] = [sampleStep(document), document.history];
  const { start, end, channels } = span;
  const input = { document: document.handle, list: document.audio, start, end, channels: channels && [...channels] };
  const limits = { lowest: -1 - step / 2, highest: 1 - step / 2 };
  const counting = (task: number): Promise<number> => request('countOutside', { ...input, ...limits, task });
  const count = await new TaskSlot().run('Checking for clipping', counting, document);
  if (!count || document.history.position < position) return;
  const fate =
    step > 0
      ? 'will clip unless the level is lowered before the file is saved'
      : 'will clip when played, though floating point stores them';
  warnOfEdit(document, `${label}: ${plural(count, 'sample')} ${fate}.`);
}
