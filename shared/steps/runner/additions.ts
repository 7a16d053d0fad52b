import { listFrames } from '../../model/edit-list.ts';
import { addMarkers, setLoop } from '../../model/edits.ts';
import type { Metadata } from '../../model/metadata.ts';
import { setTempo } from '../../model/production-edits.ts';
import type { StepResult } from '../kind.ts';

/** Adds the markers, the loop and the tempo that steps have made. */
export function withAdditions(
  metadata: Metadata,
  { list, markers = [], loop, bpm }: Omit<StepResult, 'timeMap'>,
  loopMarkerIds?: readonly number[],
): Metadata {
  const timed = bpm ? setTempo(metadata, { bpm }, listFrames(list) / list.sampleRate) : metadata;
  const marked = markers.length > 0 ? addMarkers(timed, markers) : timed;
  if (!loop) return marked;
  return setLoop(
    marked,
    0,
    { ...marked.loops.at(0), start: loop.start, end: loop.end, mode: 'forward' },
    loopMarkerIds,
  );
}
