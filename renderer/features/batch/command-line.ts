import { optionWords } from '../../../shared/model/export-options.ts';
import type { ExistingMode, ExportOptions } from '../../../shared/model/export.ts';

export interface BatchSettings {
  options: ExportOptions;
  existing: ExistingMode;
  jobs?: number;
}

/** One word for a POSIX shell, or for PowerShell, whatever it holds. */
function quoted(word: string, windows: boolean): string {
  if (/^[\w./:=+-]+$/.test(word)) return word;
  return windows ? `'${word.replace(/['‘’‚‛]/g, '$&$&')}'` : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** The command that does what the dialog is set to. */
export function batchCommand(source: string, target: string, { options, existing, jobs }: BatchSettings): string {
  const words = [
    ...(options.to ? [] : ['--to', 'same']),
    ...optionWords(options),
    ...(existing === 'check' ? [] : ['--existing', existing]),
    ...(jobs === undefined ? [] : ['--jobs', String(jobs)]),
  ];
  const windows = !source.startsWith('/');
  return ['earmark', 'batch', source, target, ...words].map((word) => quoted(word, windows)).join(' ');
}
