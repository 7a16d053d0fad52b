import type { ExportResult, Loss } from '../../../shared/model/export.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { notify } from '../../services/notices.ts';
import { fileNameOf, formatCount } from '../../ui/format.ts';

const MAX_LISTED = 5;

/** What each file's last save carried, by kind. */
const carriedBefore = new WeakMap<EditorDocument, Map<string, Loss[]>>();

/** A message without its names and numbers, so that moving or renaming a carried marker is no news. */
const kindOf = ({ message }: Loss): string => message.replace(/".*"|\d[\d,]*/gs, '');

export function listed(losses: { message: string }[]): string {
  const more = losses.length > MAX_LISTED ? [`and ${formatCount(losses.length - MAX_LISTED)} more`] : [];
  return [...losses.slice(0, MAX_LISTED).map(({ message }) => message), ...more].join('; ');
}

/**
 * After a save that showed no report: says what it changed or may have left out of date, and what is newly kept where
 * other programs do not look.
 */
export function tellOfLosses(document: EditorDocument, { losses, warnings }: ExportResult): void {
  const doubtful = warnings.filter(({ code }) => code === 'unknown-chunk');
  const changed = [...losses.filter(({ kind }) => kind !== 'carried'), ...doubtful];
  if (changed.length > 0) notify({ tone: 'warning', text: `Saved, with changes: ${listed(changed)}.` });

  const carried = groupBy(
    losses.filter(({ kind }) => kind === 'carried'),
    kindOf,
  );
  const before = carriedBefore.get(document);
  carriedBefore.set(document, carried);
  const news = [...carried].flatMap(([kind, all]) => (all.length > (before?.get(kind)?.length ?? 0) ? all : []));
  if (news.length > 0) notify({ tone: 'warning', text: `Saved ${document.file.name}, but ${listed(news)}.` });
}

/** After an export that was started before its report had read the audio: says what that report did not yet show. */
export function tellOfUnreported(reported: ExportResult, { output, losses, warnings }: ExportResult): void {
  const seen = new Set([...reported.losses, ...reported.warnings].map(({ message }) => message));
  const lines = [
    ...warnings.filter(({ code }) => code === 'missed-limit'),
    ...losses.filter(({ kind }) => kind !== 'carried'),
  ];
  const news = lines.filter(({ message }) => !seen.has(message));
  if (news.length > 0) notify({ tone: 'warning', text: `Wrote ${fileNameOf(output)}, with changes: ${listed(news)}.` });
}
