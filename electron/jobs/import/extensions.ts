import { AUDIO_EXTENSIONS } from '../../../shared/formats/capabilities.ts';
import { FOREIGN_EXTENSIONS } from '../../../shared/formats/foreign.ts';
import { locateFfmpeg } from './ffmpeg.ts';

/** Those of all files whose audio can be read here: with ffmpeg, also those that it imports. */
export const readableExtensions = (dataFolder?: string): readonly string[] =>
  locateFfmpeg(dataFolder).found ? [...AUDIO_EXTENSIONS, ...FOREIGN_EXTENSIONS] : AUDIO_EXTENSIONS;
