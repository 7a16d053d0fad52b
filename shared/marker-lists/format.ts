import { formatAudacity } from './audacity.ts';
import { formatAudition } from './audition.ts';
import { formatFolderCsv, formatMarkerCsv } from './csv.ts';
import { formatCue } from './cue.ts';
import { formatFolderJson, formatJson } from './json.ts';
import type { ListFormat } from './list-formats.ts';
import { checkRate, type FolderEntry, type ListedAudio } from './marker-list.ts';
import { formatRaven } from './raven.ts';
import { formatChapterLines, formatPodcastChapters } from './published-chapters.ts';
import { formatReaper } from './reaper.ts';

const FORMATTERS: Record<ListFormat, (audio: ListedAudio) => string> = {
  audacity: formatAudacity,
  reaper: formatReaper,
  audition: formatAudition,
  cue: formatCue,
  chapters: formatChapterLines,
  podcast: formatPodcastChapters,
  raven: formatRaven,
  csv: formatMarkerCsv,
  json: formatJson,
};

export function formatMarkerList(format: ListFormat, audio: ListedAudio): string {
  const countsFrames = format === 'csv' || format === 'json';
  if (!countsFrames) checkRate(audio.sampleRate);
  return FORMATTERS[format](audio);
}

export const formatFolderList = (format: 'csv' | 'json', files: readonly FolderEntry[]): string =>
  format === 'csv' ? formatFolderCsv(files) : formatFolderJson(files);
