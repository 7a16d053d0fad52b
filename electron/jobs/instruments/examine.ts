// Finds out what placing a file in an instrument needs.
import { analyseList } from '../../../shared/audio/analysis/lists.ts';
import { measurePeak } from '../../../shared/audio/audio-reader.ts';
import { plainMix } from '../../../shared/audio/recipe.ts';
import { codecOf } from '../../../shared/codecs/table.ts';
import type { NoteFile } from '../../../shared/instruments/roots.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import type { ExportOptions } from '../../../shared/model/export.ts';
import { decibelsOf } from '../../../shared/model/measurements.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import type { FileTask } from '../file-task.ts';
import { withDocument } from '../open.ts';

export interface ExaminedFile extends NoteFile {
  bits: number;
  channels: number;
}

export const EXAMINE_NOTE_TASK: FileTask<FoundFile, Pick<ExportOptions, 'setRate' | 'textEncoding'>, ExaminedFile> = {
  name: 'examineNote',
  readsAudio: true,
  run: ({ path, relative }, { setRate, textEncoding }, { signal }) =>
    withDocument(
      path,
      { textEncoding, imports: { signal } },
      async ({ document: { track, source, metadata, encodingName } }) => {
        codecOf(track.format, encodingName);
        const [sources, list] = [[{ track, bytes: source }], wholeSource(track)];
        const { bitsPerSample: bits, channels, sampleRate } = track.format;
        const audio = { start: 0, end: track.frames, sampleRate: setRate ?? sampleRate };
        const { pitch } = await analyseList(sources, list, audio, { pitch: {} }, { signal });
        const level = decibelsOf(await measurePeak(sources, plainMix(list), { signal }));
        return { name: relative, instrument: metadata.instrument, pitch, level, bits, channels };
      },
    ),
};
