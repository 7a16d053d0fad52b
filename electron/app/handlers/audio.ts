import { peakLayout } from '../../../shared/dsp/peaks.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import { MAX_VALUES_PER_READ } from '../../../shared/ipc.ts';
import type { audioRequests, ScannedPeaks } from '../../../shared/ipc/audio.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { EditedAudio } from '../../jobs/window/open-audio.ts';
import type { Source } from '../documents/source.ts';
import type { EditorApp } from '../editor-app.ts';
import type { Handlers } from '../requests.ts';
import { ScanAhead } from '../scan-ahead.ts';
import { SCAN_THREADS } from '../workers.ts';

function checkSize({ list }: EditedAudio, valuesPerChannel: number): void {
  if (valuesPerChannel * list.channels > MAX_VALUES_PER_READ)
    throw new EarmarkError('limit', 'refused a request: it asks for too much audio at once');
}

export function audioHandlers(editor: EditorApp): Handlers<keyof typeof audioRequests> {
  const { workers, peakCache, documents } = editor;
  const { scans, playback } = workers;

  /** A pass over a document's edited audio, which the page can watch and cancel. */
  const scanning = <T>(
    document: number,
    task: number,
    work: (audio: EditedAudio, control: JobControl) => Promise<T>,
  ): Promise<T> => workers.watch(task, (control) => editor.readAudio(document, (audio) => work(audio, control)));

  const scansAhead = new WeakMap<Source, ScanAhead<ScannedPeaks>>();

  async function scanSegment(id: number, segment: number): Promise<ScannedPeaks> {
    const source = documents.sources.get(id);
    const { bucketFrames, segmentBuckets: buckets } = peakLayout(source.original.track);
    const range = { startFrame: segment * buckets * bucketFrames, bucketFrames, buckets };
    const scanned = await documents.read(id, (file) => scans.run('readPeaks', { ...file, ...range }));
    // A damaged file is scanned whenever it is opened, so that it always shows its warnings.
    if (scanned.warnings.length === 0) void peakCache.gather(source.original, segment, scanned.peaks);
    return scanned;
  }

  return {
    showAudio: ({ document, ...shown }) => documents.showAudio(editor.document(document), shown),
    readFrames: ({ document, list, ...range }) =>
      documents.readAudio(
        document,
        (audio) => {
          checkSize(audio, range.frames);
          return playback.run('readFrames', { audio, ...range });
        },
        list,
      ),
    readPeaks: ({ document, inBackground, ...range }) =>
      editor.readAudio(document, (audio) => {
        checkSize(audio, range.buckets * 2);
        return (inBackground ? scans : playback).run('readEditedPeaks', { audio, ...range });
      }),
    async firstPeaks({ source: id }) {
      const source = documents.sources.get(id);
      const cached = await peakCache.get(source.original);
      if (cached) return { peaks: cached, exact: true };
      const sketch = documents.read(id, (file) => scans.run('sketchPeaks', file));
      const { segments } = peakLayout(source.original.track);
      // One more than there are threads, so that a job is always waiting.
      scansAhead.set(source, new ScanAhead(segments, SCAN_THREADS + 1, (segment) => scanSegment(id, segment)));
      return { peaks: await sketch, exact: false };
    },
    scanSegment: ({ source: id, segment }) =>
      scansAhead.get(documents.sources.get(id))?.take(segment) ?? scanSegment(id, segment),
    detect: ({ document, task, ...search }) =>
      scanning(document, task, (audio, control) => scans.run('detect', { audio, ...search }, control)),
    findSilenceThreshold: ({ document, task, ...span }) =>
      scanning(document, task, (audio, control) => scans.run('findSilenceThreshold', { audio, ...span }, control)),
    countOutside: ({ document, task, list, ...span }) =>
      workers.watch(task, (control) =>
        documents.readAudio(document, (audio) => scans.run('countOutside', { audio, ...span }, control), list),
      ),
  };
}
