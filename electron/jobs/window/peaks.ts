import { feedAnalysers } from '../../../shared/audio/analysis/analyser.ts';
import { PeakFinder } from '../../../shared/audio/analysis/peaks.ts';
import { AudioReader, withMixReader } from '../../../shared/audio/audio-reader.ts';
import { sliceClips } from '../../../shared/audio/edits/clips.ts';
import { plainMix } from '../../../shared/audio/recipe.ts';
import type { AudioSources } from '../../../shared/audio/sources.ts';
import { codecOf } from '../../../shared/codecs/table.ts';
import { widenPcmPeaks } from '../../../shared/audio/analysis/stored-peaks.ts';
import { emptyPeaks } from '../../../shared/dsp/peaks.ts';
import type { ScannedPeaks } from '../../../shared/ipc/audio.ts';
import { listFrames, untouchedFrames, wholeSource, type EditList } from '../../../shared/model/edit-list.ts';
import { withSources, type EditedAudio, type TrackInFile } from './open-audio.ts';

const PROBE_FRAMES = 512;
const PCM_PROBES = 768;
/** A probe of compressed audio decodes a whole page. */
const COMPRESSED_PROBES = 96;

interface PeakRange {
  startFrame: number;
  bucketFrames: number;
  buckets: number;
}

const sourceAlone = (file: TrackInFile): EditedAudio => ({ list: wholeSource(file.track), sources: { 0: file } });

async function measure(sources: AudioSources, list: EditList, range: PeakRange): Promise<Int16Array> {
  const { channels } = list;
  const { startFrame, bucketFrames } = range;
  const frames = Math.max(0, Math.min(bucketFrames * range.buckets, listFrames(list) - startFrame));
  const peaks = emptyPeaks(Math.ceil(frames / bucketFrames), channels);
  // Stored PCM that no edit has touched needs no decoding.
  const clips = sliceClips(list.clips, startFrame, startFrame + frames);
  const untouched = clips.length === 1 ? untouchedFrames(list, clips[0]) : null;
  const source = untouched && sources[untouched.source];
  const stored = source && (source.decoder?.unpacked ?? ([source.bytes, source.track] as const));
  const done =
    stored?.[1].format.channels === channels && untouched
      ? await widenPcmPeaks(...stored, { startFrame: untouched.start, frames, bucketFrames }, peaks)
      : 0;
  if (done < frames) {
    const rest = new PeakFinder(list, { bucketFrames, buckets: Math.ceil((frames - done) / bucketFrames) });
    const stretch = { channels, startFrame: startFrame + done, endFrame: startFrame + frames };
    if (frames <= PROBE_FRAMES) await feedAnalysers(new AudioReader(sources, list), stretch, [rest]);
    else await withMixReader(sources, plainMix(list), (reader) => feedAnalysers(reader, stretch, [rest]));
    peaks.set(rest.finish(), (done / bucketFrames) * channels * 2);
  }
  return peaks;
}

/** Exact peaks. There are fewer buckets than asked for where the audio ends. */
export const readEditedPeaks = ({ audio, ...range }: { audio: EditedAudio } & PeakRange): Promise<Int16Array> =>
  withSources(audio, (sources) => measure(sources, audio.list, range));

/** Also gives the damage that this thread has met in the file so far. */
export function readPeaks(input: TrackInFile & PeakRange): Promise<ScannedPeaks> {
  const audio = sourceAlone(input);
  return withSources(audio, async (sources) => ({
    peaks: await measure(sources, audio.list, input),
    warnings: sources[0]?.decoder?.warnings ?? [],
  }));
}

/** A bucket for each of some short, evenly spaced probes. None where a probe would mean decoding all before it. */
export function sketchPeaks(input: TrackInFile): Promise<Int16Array> {
  const { track } = input;
  const codec = codecOf(track.format);
  const isSequential = codec.createDecoder(track.format).clone !== undefined || track.packing?.codec === 'dwvw';
  const compressedProbes = isSequential ? 0 : COMPRESSED_PROBES;
  const probes = Math.min(track.frames, codec.kind === 'compressed' || track.packing ? compressedProbes : PCM_PROBES);
  const audio = sourceAlone(input);
  return withSources(audio, async (sources) => {
    const peaks = new Int16Array(probes * track.format.channels * 2);
    for (let probe = 0; probe < probes; probe++) {
      const startFrame = Math.floor((probe * track.frames) / probes);
      const found = await measure(sources, audio.list, { startFrame, bucketFrames: PROBE_FRAMES, buckets: 1 });
      peaks.set(found, probe * track.format.channels * 2);
    }
    return peaks;
  });
}
