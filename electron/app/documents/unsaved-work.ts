// Stored edits on their way back: into the tab of their file, or into one of their own.
import { basename, parse } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import type { Input } from '../../../shared/ipc.ts';
import { isIdentity } from '../../../shared/model/time-map.ts';
import { baselineOf, compareFiles, timingOf } from './disk-change.ts';
import type { OpenDocument } from './open-document.ts';
import type { Recovery, UnsavedEdits } from './recovery.ts';
import type { DocumentServices } from './services.ts';
import { isUnchanged, type DescribedFile, type Source } from './source.ts';
import { newSourceId, type Sources } from './sources.ts';

/** What it needs of the open documents. */
interface OpenDocuments extends Pick<DocumentServices, 'jobs'> {
  readonly sources: Sources;
  readonly recovery: Recovery;
  at(path: string): OpenDocument | undefined;
  openUntitled(wanted: Input<'newDocument'>): Promise<OpenDocument>;
  keepDraft(document: OpenDocument, draft: UnsavedEdits['draft'], sourceIds: readonly number[]): void;
}

export class UnsavedWork {
  readonly #documents: OpenDocuments;

  constructor(documents: OpenDocuments) {
    this.#documents = documents;
  }

  /** The stored edits that no tab shows. */
  async waiting(): Promise<UnsavedEdits[]> {
    const records = await this.#documents.recovery.all();
    return records.filter(({ path, apart }) => apart || !this.#documents.at(path));
  }

  /** The edits for the tab of a file. Those that were made on other audio than it now holds are set apart instead. */
  async recover(record: UnsavedEdits, now: DescribedFile): Promise<OpenDocument['unsaved']> {
    const { jobs, recovery } = this.#documents;
    const id = record.source ?? newSourceId();
    const draft = await jobs.run('completeDraft', { draft: record.draft, base: id });
    if (draft === null) return null;
    const baseline = recovery.baselineOf(record);
    const sources = await this.#restoreSources(record);
    if (isUnchanged(record)) return { draft, source: id, sources, change: null };

    const source = await this.#restoreFile({ ...record, source: id });
    const { stamp, timing = timingOf(now.facts) } = record;
    const earlier = { id, stamp, timing, source, baseline: baseline ?? (source?.hasCopy ? baselineOf(source) : null) };
    const change = await compareFiles(this.#documents, earlier, now);
    const { timeMap, sameAudio } = change;
    // Edits of the audio go onto other samples only as a last resort, if the old ones are gone and the timing is theirs.
    const fits = timeMap && (sameAudio || record.sources.length === 0 || (!source && isIdentity(timeMap)));
    if (fits) return { draft, source: id, sources: [...new Set([...sources, ...(source ? [source] : [])])], change };
    recovery.move({ ...record, source: id }, { apart: true });
    return null;
  }

  /** Opens edits in an untitled tab, with the audio that they were made on. Null if that is not at hand. */
  async openUntitled(record: UnsavedEdits): Promise<OpenDocument | null> {
    const documents = this.#documents;
    const base = await this.#restoreFile(record);
    const draft = base && (await documents.jobs.run('completeDraft', { draft: record.draft, base: base.id }));
    if (!base || !draft) return null;
    const sources = [...new Set([base, ...(await this.#restoreSources(record))])];
    const { channels, sampleRate } = base.file.facts.track.format;
    const name = `${parse(record.path).name.slice(0, 200)} (my edits)`;
    const document = await documents.openUntitled({ name, like: base.id, channels, sampleRate });
    documents.keepDraft(
      document,
      draft,
      sources.map(({ id }) => id),
    );
    Object.assign(document.unsaved ?? {}, { madeOn: basename(record.path) });
    documents.recovery.forget(record);
    return document;
  }

  /** Gives each of the edits that were set apart from a file a tab of their own, where their audio is at hand. */
  async openApartFrom(path: string): Promise<OpenDocument[]> {
    const opened: OpenDocument[] = [];
    for (const record of this.#documents.recovery.hasApart(path) ? await this.waiting() : []) {
      const document = record.apart && record.path === path && (await this.openUntitled(record));
      if (document) opened.push(document);
    }
    return opened;
  }

  /** Makes edits those of the file at another path, where the user has found it. */
  async moveTo(record: UnsavedEdits, path: string): Promise<void> {
    const { recovery } = this.#documents;
    if (this.#documents.at(path) || (await recovery.find(path)))
      throw new EarmarkError('conflict', `${path}: it is open, or has unsaved edits of its own; close it first`);
    const sources = record.sources.map((each) => (each.id === record.source ? { ...each, path } : each));
    recovery.move({ ...record, sources }, { path, apart: false });
  }

  #restoreFile({ source: id, path, stamp, textEncoding }: UnsavedEdits): Promise<Source | null> {
    return id ? this.#documents.sources.restore({ id, path, stamp, textEncoding }) : Promise.resolve(null);
  }

  async #restoreSources(record: UnsavedEdits): Promise<Source[]> {
    const sources: Source[] = [];
    for (const each of record.sources) {
      const restored = await this.#documents.sources.restore(each);
      if (restored) sources.push(restored);
    }
    return sources;
  }
}
