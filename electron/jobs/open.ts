import type { AudioSource } from '../../shared/audio/sources.ts';
import { codecOf } from '../../shared/codecs/table.ts';
import { demand, EarmarkError, namingFile } from '../../shared/errors.ts';
import type { ExportHost } from '../../shared/export/input.ts';
import { hasLegacyText, readDocument } from '../../shared/formats/containers.ts';
import type { AudioDocument } from '../../shared/formats/document.ts';
import type { ByteSource } from '../../shared/io/source.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { DocumentSummary } from '../../shared/model/document.ts';
import type { ReadOptions } from '../../shared/model/export.ts';
import { FileSource, type FileStamp } from '../files/file-source.ts';
import { fitsStamp, stampOf } from '../files/stamp.ts';
import { refusal } from '../files/system-errors.ts';
import { changedOnDisk, type Target } from '../files/target.ts';

interface ReadFile {
  source: FileSource;
  document: AudioDocument;
}

export interface InputFile extends ReadFile, ExportHost {
  /** Opens a further file that the job takes audio from. It is closed with this one. */
  openOther(path: string, stamp?: FileStamp): Promise<ReadFile>;
  /** Refuses to write over a file that was imported, since the import does not hold all of it. */
  protectImported(target: Target): void;
}

export interface OpenOptions extends ReadOptions {
  /** From `describeFile`. The job is refused if the file has changed since. */
  stamp?: FileStamp;
  /** With this, audio that we do not decode is imported through ffmpeg. `source` is then a temporary WAV. */
  imports?: JobControl;
  /** The most threads that rendering a step may use. By default, one a core. */
  threads?: number;
}

const isUnsupported = (error: unknown): boolean => error instanceof EarmarkError && error.code === 'unsupported';

/** Reads a file for the length of `work`, and closes it. Errors name it. */
export async function withDocument<T>(
  input: string | FileSource,
  options: OpenOptions,
  work: (file: InputFile) => Promise<T>,
): Promise<T> {
  demand(typeof input === 'string' || input instanceof FileSource, 'give the path of the file to read, as a string');
  const first = typeof input === 'string' ? new FileSource(input) : input;
  const opened = [first];
  const imported: FileSource[] = [];
  /** The file behind each document's buffered source, as only a file can be read by other threads. */
  const filesBehind = new Map<ByteSource, FileSource>();

  /** Many jobs need only the metadata, so a file is imported only once `use` has found its audio unsupported. */
  async function read<Result>(
    source: FileSource,
    stamp: FileStamp | undefined,
    use: (file: ReadFile) => Promise<Result>,
  ): Promise<Result> {
    if (stamp !== undefined && !fitsStamp(source, stamp)) throw changedOnDisk(source.name);
    let document: AudioDocument | undefined;
    try {
      document = await readDocument(source, options);
      return await use({ source, document });
    } catch (error) {
      if (!isUnsupported(error) || document?.decodable || (document && !options.imports)) throw error;
      const { findImportable, importForJob } = await import('./import/import-audio.ts');
      const importable = await findImportable(source, document);
      if (!importable) throw error;
      if (!options.imports)
        throw new EarmarkError('unsupported', `it is ${importable.name}, which Earmark only imports; convert it first`);
      const decoded = await importForJob(importable, options.imports);
      opened.push(decoded.source);
      imported.push(source);
      const { warnings } = decoded;
      const { missingAudio } = document ?? {};
      return use({
        source: decoded.source,
        document: { ...(await readDocument(decoded.source, options)), warnings, missingAudio },
      });
    }
  }

  const openOther: InputFile['openOther'] = (path, stamp) =>
    namingFile(path, async () => {
      const source = new FileSource(path);
      opened.push(source);
      return read(
        source,
        stamp,
        async (file) => (codecOf(file.document.track.format, file.document.encodingName), file),
      );
    });
  const openSource: ExportHost['openSource'] = async (given) => {
    if (typeof given !== 'string' && !('path' in given))
      return (await import('../../shared/export/convert-audio.ts')).sourceInMemory(given, options);
    const other = await (typeof given === 'string' ? openOther(given) : openOther(given.path, given.stamp));
    return { track: other.document.track, bytes: other.source, name: other.source.name, document: other.document };
  };
  const store: ExportHost['store'] = async (sources, ...rest) => {
    const direct = Object.assign([], sources).map(
      (source: AudioSource | undefined) =>
        source && { ...source, bytes: filesBehind.get(source.bytes) ?? source.bytes },
    );
    return (await import('./render.ts')).temporaryStore(opened, options.threads)(direct, ...rest);
  };
  const writeSamples: ExportHost['writeSamples'] = async (sources, recipe, sink, offset, control) =>
    (await import('./write-audio.ts')).writeAudio(Object.assign([], sources), recipe, sink, offset, {
      ...control,
      threads: options.threads,
    });
  const protectImported = ({ name, stats }: Target): void => {
    if (imported.some((source) => source.is(stats))) throw importedFileError(name);
  };
  try {
    return await namingFile(first.name, () =>
      read(first, options.stamp, (file) => {
        filesBehind.set(file.document.source, file.source);
        return work({ ...file, openOther, openSource, store, writeSamples, protectImported });
      }),
    );
  } finally {
    for (const file of opened) file.close();
  }
}

export const importedFileError = (name: string): EarmarkError =>
  refusal(name, 'conflict', 'it was imported through ffmpeg, and is never written over; choose another name');

export interface FileSummary extends DocumentSummary {
  stamp: FileStamp;
  /** In bytes. */
  size: number;
  /** Whether naming a code page could change how its text reads. */
  hasLegacyText: boolean;
}

/** What a file holds. Only its headers and metadata are read. */
export const describeFile = ({ path, textEncoding }: { path: string } & ReadOptions): Promise<FileSummary> =>
  describeAnyFile(path, { textEncoding });

/** With `imports`, a file in another format is described as the WAV that importing it gives. */
export function describeAnyFile(path: string, options: OpenOptions): Promise<FileSummary> {
  return withDocument(path, options, async ({ source, document }) => {
    const { container, track, encodingName, decodable, metadata, loopMarkerIds, id3, warnings, damaged } = document;
    const vendorChunks = document.vendorChunks.map(({ key, id, family, size, offset }) => ({
      key,
      id,
      family,
      size,
      offset,
    }));
    return {
      container,
      track,
      encodingName,
      decodable,
      metadata,
      loopMarkerIds,
      vendorChunks,
      id3,
      warnings,
      damaged,
      stamp: stampOf(source, track),
      size: source.size,
      hasLegacyText: hasLegacyText(document),
    };
  });
}
