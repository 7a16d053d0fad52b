// Writing a document, and keeping what the old file still means to undo, the clipboard and other tabs.
import { existsSync } from 'node:fs';
import { EarmarkError } from '../../../shared/errors.ts';
import { fromJson, type Json } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import { isSameFile, realPath } from '../../files/identity.ts';
import { changedOnDisk } from '../../files/target.ts';
import { importedFileError } from '../../jobs/open.ts';
import type { PeakCache } from '../peak-cache.ts';
import type { OpenDocument } from './open-document.ts';
import type { OpenDocuments } from './open-documents.ts';
import { isUnchanged, type DescribedFile, type Source } from './source.ts';

/** A place that the user chose to write to. With `force`, what is there is replaced. */
export interface Output {
  path: string;
  force: boolean;
}

export class DocumentSaver {
  readonly #documents: OpenDocuments;
  readonly #peakCache: PeakCache;

  constructor(documents: OpenDocuments, peakCache: PeakCache) {
    this.#documents = documents;
    this.#peakCache = peakCache;
  }

  /** Saves a draft that changes only the metadata. The file stays the same source, and may be changed in place. */
  async saveMetadata(document: OpenDocument, draft: string, control: JobControl): Promise<ExportResult> {
    const documents = this.#documents;
    let result!: ExportResult;
    await document.change(async () => {
      const { source } = document;
      const before = source.original;
      await this.#protect(source.file.path, source);
      await source.saveMetadata(async () => {
        result = await documents.jobs.run('saveMetadata', documents.edited(document, draft), control);
        const file = await this.#describeWritten(document, result);
        await this.#peakCache.move(before, { ...file, track: file.facts.track });
        return file;
      });
      documents.keepDraft(document, null);
      documents.renewRecords(source);
      return source;
    });
    return result;
  }

  /** Whether the file as it is can be kept for Undo, if it is written afresh. */
  async canKeep({ source }: OpenDocument): Promise<boolean> {
    // The save of a file that has changed is refused for that.
    return source.prepareToOutlive().then(
      () => true,
      () => !isUnchanged(source.file),
    );
  }

  /** Writes a draft afresh, over the document's file or to `output`. The document goes on as that file, a new source. */
  async saveAnew(document: OpenDocument, draft: string, control: JobControl, output?: Output): Promise<ExportResult> {
    const documents = this.#documents;
    const occupant = output && documents.at(output.path);
    if (occupant && occupant !== document) throw openElsewhere(output.path);
    let result!: ExportResult;
    await document.change(async () => {
      const { source } = document;
      const write = (): Promise<ExportResult> => this.#write(document, draft, control, output);
      const replacesOwn = !output || (occupant && existsSync(output.path));
      if (replacesOwn && !isUnchanged(source.file)) throw changedOnDisk(document.path);
      await documents.locateSources();
      if (!replacesOwn) result = await write();
      else result = await source.outlive(write, this.#isNeededElsewhere(source, document));
      const file = await this.#describeWritten(document, result);
      documents.keepDraft(document, null);
      return documents.sources.add(file);
    });
    return result;
  }

  /** Writes a draft to another file, and leaves the document as it is. */
  async exportCopy(document: OpenDocument, draft: string, control: JobControl, output: Output): Promise<ExportResult> {
    const occupant = this.#documents.at(output.path);
    if (occupant === document)
      throw new EarmarkError('conflict', `${output.path}: it is the file that you are editing; choose another name`);
    if (occupant) throw openElsewhere(output.path);
    await this.#documents.locateSources();
    return this.#write(document, draft, control, output);
  }

  /** `folder.force` replaces the files that are there, unless one of them is open. */
  async exportSlices(
    document: OpenDocument,
    draft: string,
    control: JobControl,
    folder: Output,
    split?: SplitOptions,
  ): Promise<Json<ExportResult[]>> {
    const documents = this.#documents;
    const run = (dryRun: boolean): Promise<Json<ExportResult[]>> => {
      const input = {
        ...documents.edited(document, draft),
        split,
        outputFolder: folder.path,
        force: folder.force,
        dryRun,
      };
      return documents.jobs.run('exportSlices', input, control);
    };
    await documents.locateSources();
    for (const { output } of folder.force ? fromJson(await run(true)) : []) {
      if (documents.at(output)) throw openElsewhere(output);
      await this.#protect(output, document.source);
    }
    return run(false);
  }

  async #write(document: OpenDocument, draft: string, control: JobControl, output?: Output): Promise<ExportResult> {
    const documents = this.#documents;
    const origin = await documents.originOf(document);
    if (output && origin !== null && isSameFile(origin, output.path)) throw importedFileError(output.path);
    await this.#protect(output?.path ?? document.path, document.source);
    const file = documents.edited(document, draft);
    return output
      ? documents.jobs.run('exportAs', { ...file, output: output.path, force: output.force }, control)
      : documents.jobs.run('saveAnew', file, control);
  }

  /** Copies the sources that would be lost if a file were written, such as that of a tab which has been closed. */
  async #protect(path: string, except: Source): Promise<void> {
    for (const source of this.#documents.sources.exposedAt(path)) {
      if (source === except) continue;
      await source.keepCopy().catch((error: unknown) => {
        // One that had changed already has nothing more to lose.
        if (EarmarkError.from(error).code !== 'conflict' && this.#isNeededElsewhere(source)) throw error;
        source.lost = true;
      });
    }
  }

  #isNeededElsewhere(source: Source, than?: OpenDocument): boolean {
    return this.#documents.recovery.sourceIds(than?.path).includes(source.id);
  }

  #describeWritten(document: OpenDocument, { output }: ExportResult): Promise<DescribedFile> {
    return this.#documents.describe(realPath(output), document.source.file.textEncoding);
  }
}

const openElsewhere = (path: string): EarmarkError =>
  new EarmarkError('conflict', `${path}: it is open in a tab; close that first, or choose another name`);
