import type { JobControl } from '../../job-control.ts';
import type { EditList } from '../../model/edit-list.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { withMixReader } from '../audio-reader.ts';
import { plainMix } from '../recipe.ts';
import type { AudioSources } from '../sources.ts';
import { analyse, type AnalysisRequest, type AnalysisResults } from './table.ts';

/** One pass over a range of a list. Positions in the results count from its start. */
export function analyseList<Request extends AnalysisRequest>(
  sources: AudioSources,
  list: EditList,
  { start, end, sampleRate }: FrameRange & { sampleRate: number },
  request: Request,
  control: JobControl,
): Promise<AnalysisResults<Request>> {
  const audio = { channels: list.channels, sampleRate, startFrame: start, endFrame: end };
  return withMixReader(sources, plainMix(list), (reader) => analyse(reader, audio, request, control));
}
