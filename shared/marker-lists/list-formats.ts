export const LIST_FORMATS = ['audacity', 'reaper', 'audition', 'cue', 'csv', 'json'] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];
