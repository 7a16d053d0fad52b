import { peakLayout } from '../../../shared/dsp/peaks.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import { MOST_VALUES_PER_READ } from '../../../shared/ipc.ts';
import type { OpenDocument } from '../open-document.ts';
import type { Handlers } from '../requests.ts';
import type { Workspace } from '../workspace.ts';

type Names = 'readFrames' | 'firstPeaks' | 'readPeaks' | 'scanSegment' | 'detect';

export function audioHandlers(workspace: Workspace): Handlers<Names> {
  const { workers, peakCache } = workspace;

  /** The document, if so many values for each of its channels may be read at once. */
  function toRead(handle: number, valuesPerChannel: number): OpenDocument {
    const document = workspace.document(handle);
    if (valuesPerChannel * document.file.track.format.channels <= MOST_VALUES_PER_READ) return document;
    throw new EarmarkError('limit', 'refused a request: it asks for too much audio at once');
  }

  return {
    readFrames: ({ document, ...range }) =>
      toRead(document, range.frames).read((file) => workers.playback.run('readFrames', { ...file, ...range })),
    firstPeaks: ({ document }) =>
      workspace.document(document).read(async (file) => {
        const cached = await peakCache.get(file);
        return { peaks: cached ?? (await workers.scans.run('sketchPeaks', file)), exact: cached !== null };
      }),
    readPeaks: ({ document, ...range }) =>
      toRead(document, range.buckets * 2).read((file) => workers.playback.run('readPeaks', { ...file, ...range })),
    scanSegment: ({ document, segment }) =>
      workspace.document(document).read(async (file) => {
        const { bucketFrames, segmentBuckets: buckets } = peakLayout(file.track);
        const startFrame = segment * buckets * bucketFrames;
        const peaks = await workers.scans.run('readPeaks', { ...file, startFrame, bucketFrames, buckets });
        void peakCache.gather(file, segment, peaks);
        return peaks;
      }),
    detect: ({ document, task, ...search }) =>
      workers.watch(task, (control) =>
        workspace.document(document).read((file) => workers.scans.run('detect', { ...file, ...search }, control)),
      ),
  };
}
