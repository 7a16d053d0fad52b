import { analyse } from '../../shared/audio/analysis/table.ts';
import { AudioReader } from '../../shared/audio/audio-reader.ts';
import { codecOf } from '../../shared/codecs/table.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { withDocument } from './open.ts';

interface TimedFile {
  path: string;
  /** The result is then that of playing the file at this rate. */
  setRate?: number;
}

function find(what: 'pitch' | 'tempo', { path, setRate }: TimedFile, control?: JobControl): Promise<number | null> {
  return withDocument(path, {}, async ({ document: { track, source, encodingName } }) => {
    codecOf(track.format, encodingName);
    const reader = new AudioReader([{ track, bytes: source }]);
    const audio = { channels: reader.channels, sampleRate: setRate ?? reader.sampleRate, endFrame: reader.frames };
    const request: { pitch?: object; tempo?: object } = { [what]: {} };
    return (await analyse(reader, audio, request, control))[what];
  });
}

/** A file's pitch as a fractional MIDI note, or null. */
export const findPitch = (file: TimedFile, control?: JobControl): Promise<number | null> =>
  find('pitch', file, control);

/** A file's tempo in beats a minute, or null if it has no steady beat. */
export const findTempo = (file: TimedFile, control?: JobControl): Promise<number | null> =>
  find('tempo', file, control);
