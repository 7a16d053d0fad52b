import { randomUUID } from 'node:crypto';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { EarmarkError, type Warning } from '../../../shared/errors.ts';
import { type Reply, type PackedDraft, type Input, type Json, type TabFile } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { wholeSource, type EditList } from '../../../shared/model/edit-list.ts';
import { unpackList } from '../../../shared/model/packed-list.ts';
import { isSameFile, realPath } from '../../files/identity.ts';
import { refusal } from '../../files/system-errors.ts';
import type { EditedFile } from '../../jobs/window/drafts.ts';
import type { EditedAudio, SourceFile } from '../../jobs/window/open-audio.ts';
import { Previews } from '../previews.ts';
import { baselineOf, compareFiles, timingOf } from './disk-change.ts';
import { OpenDocument } from './open-document.ts';
import { Recovery, type StoredSource, type UnsavedEdits } from './recovery.ts';
import { isUnchanged, type DescribedFile, type Source } from './source.ts';
import { Sources } from './sources.ts';
import type { DocumentServices } from './services.ts';
import { Takes } from './takes.ts';
import { UnsavedWork } from './unsaved-work.ts';

/** Beside an imported file, it holds the original's path, so that this is still known after a crash. */
const ORIGIN_FILE = 'origin';

function stored({ id, file: { path, stamp, textEncoding } }: Source): StoredSource {
  return { id, path, stamp, textEncoding };
}

/** Matches each folder within `parents`. JSON doubles the backslashes of Windows. */
function foldersIn(parents: string[]): RegExp {
  const slash = String.raw`[\\/]+`;
  const patterns = parents.map((parent) =>
    parent.replace(/[\\/]|[^\w ]/g, (mark) => (/[\\/]/.test(mark) ? slash : `[\\${mark}]`)),
  );
  return new RegExp(String.raw`(${patterns.join('|')})${slash}[\w-]+${slash}(\.link${slash})?`, 'g');
}

/** The files of the tabs, their unsaved edits, and the sources that those need. It has no need of Electron. */
export class OpenDocuments {
  readonly sources: Sources;
  readonly previews = new Previews();
  /** The paths that steps may name: those that the user chose for one, and those in stored presets. */
  readonly stepFiles = new Set<string>();
  readonly recovery: Recovery;
  readonly takes: Takes;
  readonly unsavedWork = new UnsavedWork(this);
  readonly jobs: DocumentServices['jobs'];
  readonly #services: DocumentServices;
  readonly #dataFolder: string;
  readonly #untitledFolder: string;
  readonly #ownFolders: RegExp;
  readonly #documents = new Map<number, OpenDocument>();
  #used: Input<'useSources'> = { history: [], clipboard: [] };
  #lastHandle = 0;

  constructor(dataFolder: string, services: DocumentServices) {
    this.jobs = services.jobs;
    this.#services = services;
    this.#dataFolder = dataFolder;
    this.#untitledFolder = realPath(join(dataFolder, 'untitled'));
    this.#ownFolders = foldersIn([join(dataFolder, 'sources'), this.#untitledFolder]);
    this.recovery = new Recovery(join(dataFolder, 'recovery'), services.files);
    this.takes = new Takes(join(dataFolder, 'takes'), services.files, this);
    this.sources = new Sources(
      join(dataFolder, 'sources'),
      (path, textEncoding) => this.describe(path, textEncoding),
      services.onProblem,
    );
  }

  get all(): OpenDocument[] {
    return [...this.#documents.values()];
  }

  get #lostSources(): number[] {
    return this.sources.all.flatMap(({ lost, id }) => (lost ? id : []));
  }

  get(handle: number): OpenDocument {
    const document = this.#documents.get(handle);
    if (document) return document;
    throw new EarmarkError('usage', 'refused a request: it names a file that is not open');
  }

  /** The document of a file, under whatever name. */
  at(path: string): OpenDocument | undefined {
    return this.all.find((document) => isSameFile(document.path, path));
  }

  async describe(path: string, textEncoding?: string): Promise<DescribedFile> {
    return { path, textEncoding, ...(await this.jobs.run('describe', { path, textEncoding })) };
  }

  /** A document that was made in the window has a file with no audio in the app's folder, until it is saved. */
  isUntitled({ path }: { path: string }): boolean {
    return dirname(dirname(path)) === this.#untitledFolder;
  }

  /** A message, or JSON of some, without the folders of our copies and untitled files, which mean nothing to the user. */
  withoutOwnFolders<Text extends string>(text: Text): Text {
    return text.replace(this.#ownFolders, '') as Text;
  }

  forPage(document: OpenDocument): TabFile {
    const { handle, source, unsaved } = document;
    const { path, facts, textEncoding } = source.file;
    return {
      handle,
      path,
      name: basename(path),
      source: source.id,
      facts,
      textEncoding,
      untitled: this.isUntitled(document),
      recovered: unsaved && { ...unsaved, sources: unsaved.sources.flatMap(({ lost, info }) => (lost ? [] : info)) },
      lostSources: this.#lostSources,
    };
  }

  /** Opens a file with any edits that were stored for it, or finds the document that it has. */
  async open(path: string): Promise<OpenDocument> {
    const known = this.at(path);
    if (known) return known;
    const record = await this.recovery.find(path);
    const file = await this.describe(path, record?.textEncoding);
    const unsaved = record && (await this.unsavedWork.recover(record, file));
    // The same file may have been opened again while we waited.
    const twin = this.at(path);
    if (twin) return twin;
    const handle = ++this.#lastHandle;
    const source = this.sources.add(file, unsaved && !unsaved.change ? unsaved.source : undefined);
    const document = new OpenDocument(handle, source, (state) => this.#services.onDiskChange(handle, state));
    document.unsaved = unsaved;
    this.#documents.set(handle, document);
    return document;
  }

  async openUntitled({ like, ...wanted }: Input<'newDocument'>): Promise<OpenDocument> {
    const folder = join(this.#untitledFolder, randomUUID());
    const model = like === undefined ? undefined : this.sources.get(like).original;
    return this.open(await this.jobs.run('writeEmpty', { folder, like: model, ...wanted }));
  }

  /** Decodes a file through ffmpeg into an untitled one, and gives that one's path. */
  async import(path: string, control: JobControl): Promise<{ output: string; warnings: Warning[] }> {
    const folder = join(this.#untitledFolder, randomUUID());
    const imported = await this.jobs.run('importInto', { path, folder, dataFolder: this.#dataFolder }, control);
    await writeFile(join(folder, ORIGIN_FILE), path);
    return imported;
  }

  /** The file that an untitled document was imported from, if it was. */
  async originOf(document: OpenDocument): Promise<string | null> {
    return this.isUntitled(document)
      ? readFile(join(dirname(document.path), ORIGIN_FILE), 'utf8').catch(() => null)
      : null;
  }

  /** Reads a tab's file as it is now, or the one at `path`, and compares the two. The tab stays as it is. */
  async readAgain(
    document: OpenDocument,
    textEncoding?: string,
    path = document.path,
    control?: JobControl,
  ): Promise<NonNullable<Reply<'readAgain'>>> {
    const { source } = document;
    if ((this.at(path) ?? document) !== document)
      throw refusal(path, 'conflict', 'it is open in a tab; close that first');
    const file = await this.describe(path, textEncoding);
    await this.locateSources();
    const { id, file: old } = source;
    const earlier = { id, stamp: old.stamp, timing: timingOf(old.facts), baseline: baselineOf(source), source };
    const change = await compareFiles(this, earlier, file, control);
    return { change, now: this.sources.add(file).info, lostSources: this.#lostSources };
  }

  /** Makes a tab's file the source that `readAgain` gave. */
  async reload(document: OpenDocument, id: number): Promise<void> {
    const { file } = document.source;
    await document.change(async () => {
      const source = this.sources.get(id);
      if (!isUnchanged(source.file)) throw refusal(source.file.path, 'conflict', 'it has changed once more; try again');
      return source;
    });
    if (document.path !== file.path) this.recovery.forget(file);
  }

  /** Finds the audio of the sources whose files have changed or moved. */
  async locateSources(): Promise<void> {
    await Promise.all(this.sources.all.map((source) => source.locate()));
  }

  /** Takes the new paths of renamed files, by their old ones, and gives the documents that have moved. */
  async followRenames(paths: ReadonlyMap<string, string>): Promise<OpenDocument[]> {
    const moved = this.all.filter(({ path }) => paths.has(path));
    const sources = this.sources.all.flatMap((source) => {
      const path = paths.get(source.file.path);
      return path === undefined ? [] : { source, path };
    });
    for (const document of moved) {
      document.close();
      this.recovery.forget(document.source.file);
    }
    for (const { source, path } of sources) await source.followRename(path);
    for (const document of moved) {
      await document.change(async () => document.source);
      const { draft = null, sources: needed = [] } = document.unsaved ?? {};
      document.unsaved = null;
      this.keepDraft(
        document,
        draft,
        needed.map(({ id }) => id),
      );
    }
    for (const { source } of sources) this.renewRecords(source);
    return moved;
  }

  /** Null means that the document is as it is on disk. */
  keepDraft(document: OpenDocument, draft: Json<PackedDraft> | null, sourceIds: readonly number[] = []): void {
    const { source, unsaved } = document;
    const { id, file } = source;
    const sources = sourceIds.map((each) => this.sources.get(each));
    document.unsaved = draft === null ? null : { draft, source: id, change: null, sources };
    if (draft === null) this.recovery.forget(file);
    else {
      if (unsaved?.source !== id || !source.fingerprint) this.#keepBaseline(document);
      this.recovery.keep({
        ...stored(source),
        source: id,
        timing: timingOf(file.facts),
        sources: sources.map(stored),
        draft,
      });
    }
    this.#review();
  }

  /** Removes stored edits that no tab shows. */
  async discard(record: UnsavedEdits): Promise<void> {
    this.recovery.forget(record);
    const needed = [...this.recovery.sourceIds(), ...this.recovery.editedIds];
    const ids = [record.source ?? [], record.sources.map(({ id }) => id)].flat();
    await this.sources.removeUnopened(ids.filter((id) => !needed.includes(id)));
    this.#review();
  }

  /** Stores the unsaved edits that depend on a source again, as its stamp has changed. */
  renewRecords(source: Source): void {
    for (const document of this.all) {
      const { draft, sources, change } = document.unsaved ?? {};
      if (draft && !change && sources?.includes(source))
        this.keepDraft(
          document,
          draft,
          sources.map(({ id }) => id),
        );
    }
  }

  showAudio(document: OpenDocument, { base, audio }: Omit<Input<'showAudio'>, 'document'>): void {
    const shown = { base, audio: audio && unpackList(audio) };
    const ids = shown.audio ? this.previews.resolve(shown.audio).storedIds : [];
    for (const id of [base, ...ids]) this.sources.get(id);
    document.shown = shown;
  }

  useSources(used: Input<'useSources'>): void {
    this.#used = used;
    this.#review();
  }

  close(document: OpenDocument): void {
    this.#documents.delete(document.handle);
    this.keepDraft(document, null);
    document.close();
  }

  /** A document with the page's edits, in the form that jobs take. */
  edited(document: OpenDocument, draft: string): EditedFile {
    return {
      ...document.source.original,
      source: document.source.id,
      sources: this.sources.locations,
      draft,
      stepFiles: this.stepFiles,
    };
  }

  /** Runs a read of a source. */
  read<T>(id: number, work: (file: SourceFile) => Promise<T>): Promise<T> {
    const source = this.sources.get(id);
    return this.whileStable([source], () => work(source.location));
  }

  /** Runs a read of the audio that the page shows for a document, or of another list. */
  readAudio<T>(handle: number, work: (audio: EditedAudio) => Promise<T>, other?: EditList): Promise<T> {
    const { shown } = this.get(handle);
    const list = other ?? shown.audio ?? wholeSource(this.sources.get(shown.base).file.facts.track, shown.base);
    const { storedIds, renderings } = this.previews.resolve(list);
    const sources = storedIds.map((id) => this.sources.get(id));
    return this.whileStable(sources, () =>
      work({ list, renderings, sources: Object.fromEntries(sources.map(({ id, location }) => [id, location])) }),
    );
  }

  /** Runs a read, and again if the audio of one of its sources is found in another place. */
  async whileStable<T>(sources: readonly Source[], work: () => Promise<T>): Promise<T> {
    const places = (): string => sources.map(({ location }) => `${location.stamp} ${location.path}`).join('\n');
    const before = places();
    try {
      return await work();
    } catch (error) {
      if (error instanceof EarmarkError && error.code === 'cancelled') throw error;
      await Promise.all(sources.map((source) => source.locate()));
      if (places() === before) throw error;
      return work();
    }
  }

  /** Gives the stored edits, and removes the copies and the untitled files that none needs. Run it with no tab in use. */
  async clearAway(): Promise<UnsavedEdits[]> {
    const records = await this.recovery.all();
    const untitled = await readdir(this.#untitledFolder).catch(() => []);
    await this.sources.clearAway([...this.recovery.sourceIds(), ...this.recovery.editedIds, ...this.takes.sourceIds]);
    for (const folder of untitled.map((name) => join(this.#untitledFolder, name))) {
      if (!records.some(({ path }) => dirname(path) === folder))
        await rm(folder, { recursive: true, force: true }).catch(() => {});
    }
    return records;
  }

  /** Stores what the file holds now, and once more with the fingerprint of its audio when that has been taken. */
  #keepBaseline(document: OpenDocument): void {
    const { source } = document;
    this.recovery.keepBaseline(source.file, baselineOf(source));
    if (source.fingerprint) return;
    source.fingerprint = [];
    void this.jobs.run('fingerprintAudio', source.location).then(
      (fingerprint) => {
        source.fingerprint = fingerprint ?? [];
        if (document.unsaved?.source === source.id) this.recovery.keepBaseline(source.file, baselineOf(source));
      },
      () => {},
    );
  }

  #review(): void {
    this.sources.review({
      open: this.all.map(({ source }) => source.id),
      edited: [...this.recovery.editedIds, ...this.all.flatMap(({ unsaved, source }) => (unsaved ? source.id : []))],
      borrowed: this.recovery.borrowedIds,
      indispensable: [...this.recovery.sourceIds(), ...this.#used.clipboard],
      history: this.#used.history,
    });
  }
}
