// XMP's timecodes of the first frame: the source's own, and one that a user has set.
import { movedTimeOfDay } from '../../model/audio-change.ts';
import { timeReferenceOf } from '../../model/parts/timecode.ts';
import {
  formatTimecode,
  frameAtLabel,
  labelOf,
  timecodeFields,
  TIMECODE_RATES,
  type TimecodeRate,
} from '../../model/timecode.ts';
import type { Update } from './kind.ts';
import { childOf, type Element, type XmlEdit } from './xml.ts';
import { holderOf, property, setProperty } from './xmp-properties.ts';

/** From `25Timecode`, `23976Timecode`, `2997DropTimecode` and their like. */
function rateOf(timeFormat: string): TimecodeRate | undefined {
  const [, whole, fraction, drop] = /^(\d\d)(\d*)(Drop|NonDrop)?Timecode$/.exec(timeFormat.trim()) ?? [];
  return TIMECODE_RATES.get(`${whole}${fraction ? `.${fraction}` : ''}${drop === 'Drop' ? 'df' : ''}`);
}

export function updateTimecodes(edit: XmlEdit, holder: Element, { change, old, metadata }: Update): void {
  const [oldStart, start] = [old.metadata, metadata].map(timeReferenceOf);
  for (const name of ['xmpDM:startTimecode', 'xmpDM:altTimecode']) {
    const element = childOf(holder, name);
    if (!element) continue;
    const fields = holderOf(element);
    const text = property(edit.xml, fields, 'xmpDM:timeValue').trim();
    const rate = rateOf(property(edit.xml, fields, 'xmpDM:timeFormat'));
    if (!rate || !/^\d\d([:;]\d\d){3}$/.test(text)) continue;
    const stated = frameAtLabel(labelOf(timecodeFields(text), rate), old.sampleRate, rate);
    // One that repeats the file's own start stays its copy, to the frame and through an edit of that start.
    const [oldLabel, ownLabel] = [stated, oldStart].map((frames) => formatTimecode(frames, old.sampleRate, rate));
    const isCopy = oldLabel === ownLabel && Boolean(old.metadata.broadcast && metadata.broadcast);
    const moved = formatTimecode(isCopy ? start : movedTimeOfDay(stated, change), change.after.sampleRate, rate);
    // Programs differ in where they put semicolons.
    const digits = moved.match(/\d+/g) ?? [];
    if (moved !== oldLabel)
      setProperty(
        edit,
        fields,
        'xmpDM:timeValue',
        text.replace(/\d+/g, () => digits.shift() ?? ''),
      );
  }
}
