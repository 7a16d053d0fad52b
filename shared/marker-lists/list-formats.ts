export const LIST_FORMATS = [
  'audacity',
  'reaper',
  'audition',
  'cue',
  'raven',
  'chapters',
  'podcast',
  'csv',
  'json',
] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];
