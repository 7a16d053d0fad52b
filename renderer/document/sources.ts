// The sources that the page knows: the open files, the files as they were before a save, and those pasted from.
import { markRaw, shallowReactive } from 'vue';
import { peakLayout } from '../../shared/dsp/peaks.ts';
import { EarmarkError, type Warning } from '../../shared/errors.ts';
import { draftSources, type Draft, type SourceInfo, type TabFile } from '../../shared/ipc.ts';
import { counted } from '../../shared/model/describe.ts';
import { wholeSource, type EditList } from '../../shared/model/edit-list.ts';
import { notify, reportProblem } from '../services/notices.ts';
import { FilePeaks } from './peaks/file-peaks.ts';

export interface KnownSource extends SourceInfo {
  /** All of its audio. */
  list: EditList;
  peaks: FilePeaks;
}

const known = shallowReactive(new Map<number, KnownSource>());
/** They stay known until no tab shows them, as what is on screen still asks about them. */
const lost = shallowReactive(new Set<number>());
const sourcesOfDrafts = new WeakMap<Draft, number[]>();

/** A file that changed on disk has a banner that says so, and needs no notice. */
export function reportUnlessChanged(error: unknown): void {
  if (!(error instanceof EarmarkError && error.code === 'conflict')) reportProblem(error);
}

function reportDamage(name: string, [first, ...others]: Warning[]): void {
  const more = others.length > 0 ? ` It is damaged in ${counted(others.length, 'other place')} too.` : '';
  notify({ tone: 'warning', text: `${name}: ${first.message}.${more}` });
}

export function learnSource(info: SourceInfo): KnownSource {
  const { id, facts } = info;
  const layout = peakLayout({ ...facts.track, frames: facts.decodable ? facts.track.frames : 0 });
  // A save of the metadata alone gives new facts about the same audio.
  const { list, peaks } = known.get(id) ?? {
    list: wholeSource(facts.track, id),
    peaks: markRaw(
      new FilePeaks(id, layout, {
        onError: (error) => known.has(id) && reportUnlessChanged(error),
        onDamage: (warnings) => known.has(id) && reportDamage(info.name, warnings),
      }),
    ),
  };
  const source = { ...info, list, peaks };
  known.set(id, source);
  return source;
}

export function learnFile({ source, name, facts, recovered, lostSources }: TabFile): void {
  for (const info of recovered?.sources ?? []) learnSource(info);
  learnSource({ id: source, name, facts });
  noteLostSources(lostSources);
}

/** One that was lost is found again if its file is put back. */
export function noteLostSources(ids: readonly number[]): void {
  for (const id of lost) if (!ids.includes(id)) lost.delete(id);
  for (const id of ids) lost.add(id);
}

/** Lets a new source with the same samples as an older one draw from that one's peaks, if they are all read. */
export function sharePeaks(older: number, info: SourceInfo): void {
  const { peaks } = sourceOf(older);
  if (peaks.state.phase === 'exact')
    known.set(info.id, { ...info, list: wholeSource(info.facts.track, info.id), peaks });
}

export function sourceOf(id: number): KnownSource {
  const source = known.get(id);
  if (source) return source;
  throw new Error(`source ${id} is not known`);
}

/** Whether a source can be read. */
export const isKnown = (id: number): boolean => known.has(id) && !lost.has(id);

export function sourcesOf(draft: Draft): number[] {
  const ids = sourcesOfDrafts.get(draft) ?? draftSources(draft);
  sourcesOfDrafts.set(draft, ids);
  return ids;
}

export const canRead = (draft: Draft): boolean => sourcesOf(draft).every(isKnown);

export function forgetSourcesExcept(used: readonly number[]): void {
  for (const [id, { peaks }] of known) {
    if (used.includes(id)) continue;
    peaks.dispose();
    known.delete(id);
  }
}
