// How the window's jobs get at audio: one source as it is stored, or an edit list over several.
import { AudioReader, withMixReader, type SampleReader } from '../../../shared/audio/audio-reader.ts';
import { plainMix } from '../../../shared/audio/recipe.ts';
import type { AudioSource, AudioSources } from '../../../shared/audio/sources.ts';
import { TrackDecoder } from '../../../shared/codecs/track-decoder.ts';
import { EarmarkError } from '../../../shared/errors.ts';
import type { ByteSource } from '../../../shared/io/source.ts';
import type { AudioTrack, Container } from '../../../shared/model/audio.ts';
import type { EditList } from '../../../shared/model/edit-list.ts';
import type { Rendering } from '../../../shared/processing/rendering.ts';
import { previewSource } from '../../../shared/steps/runner/renderers.ts';
import { FileSource, type FileStamp } from '../../files/file-source.ts';
import { fitsAudio } from '../../files/stamp.ts';

const KEPT_DECODERS = 8;

/** A file's audio, as it was when the file was described. */
export interface TrackInFile {
  path: string;
  stamp: FileStamp;
  track: AudioTrack;
  /** The path leads to a copy in the app's folder, which never changes, and which the stamp does not fit. */
  isCopy?: boolean;
}

export interface SourceFile extends TrackInFile {
  container: Container;
  textEncoding?: string;
  /** It has the source's audio, but another program has changed the rest. */
  hasOtherChunks?: boolean;
}

export interface EditedAudio {
  list: EditList;
  /** By the ids that the list gives them. */
  sources: Record<number, TrackInFile>;
  /** The sources of a preview, which are computed as they are read. */
  renderings?: Record<number, Rendering>;
}

/** Opens its file when it is read, so that a source which has gone missing spoils only its own clips. */
class TrackBytes implements ByteSource {
  readonly seekable = true;
  readonly #file: TrackInFile;
  #opened: FileSource | null = null;

  constructor(file: TrackInFile) {
    this.#file = file;
  }

  get size(): number {
    return this.#open().size;
  }

  /** With these, the threads that help to render can read it too. */
  get fd(): number {
    return this.#open().fd;
  }

  get name(): string {
    return this.#file.path;
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    return this.#open().read(offset, target);
  }

  close(): void {
    this.#opened?.close();
    this.#opened = null;
  }

  #open(): FileSource {
    if (this.#opened) return this.#opened;
    const { path, stamp, isCopy } = this.#file;
    const opened = new FileSource(path);
    if (isCopy || fitsAudio(opened, stamp)) return (this.#opened = opened);
    opened.close();
    throw EarmarkError.from(new EarmarkError('conflict', 'it has changed on disk; reload it'), path);
  }
}

type OpenSource = AudioSource & { bytes: TrackBytes };

// A decoder outlasts its job, as some codecs can seek only from the states they have passed. The file does not stay
// open, which on Windows would stop a save from replacing it. A thread runs one job at a time.
const kept = new Map<string, OpenSource>();

function openSource(file: TrackInFile): OpenSource {
  const key = `${file.stamp} ${file.path}`;
  const bytes = kept.get(key)?.bytes ?? new TrackBytes(file);
  const source = kept.get(key) ?? {
    track: file.track,
    bytes,
    name: file.path,
    decoder: new TrackDecoder(bytes, file.track),
  };
  kept.delete(key);
  kept.set(key, source);
  if (kept.size > KEPT_DECODERS) kept.delete([...kept.keys()][0]);
  return source;
}

type Preview = { source: AudioSource; inputs: Record<number, AudioSource> };

/** The sources of the latest preview. They keep the parts that they have computed, for the reads that follow. */
let previews = new Map<number, Preview>();

function openPreviews(renderings: Record<number, Rendering>, stored: AudioSources): AudioSources {
  const sources = { ...stored };
  const opened = new Map<number, Preview>();
  // A later rendering, which has a higher id, may read an earlier one.
  for (const id of Object.keys(renderings)
    .map(Number)
    .sort((a, b) => a - b)) {
    const inputs = Object.assign(previews.get(id)?.inputs ?? {}, sources);
    sources[id] = previews.get(id)?.source ?? previewSource(inputs, renderings[id]);
    opened.set(id, { source: sources[id], inputs });
  }
  if (opened.size > 0) previews = opened;
  return sources;
}

/** Runs `work` on the sources of a list. Reading one whose file has changed is refused. */
export async function withSources<T>(audio: EditedAudio, work: (sources: AudioSources) => Promise<T>): Promise<T> {
  const stored = Object.fromEntries(Object.entries(audio.sources).map(([id, file]) => [id, openSource(file)]));
  try {
    return await work(openPreviews(audio.renderings ?? {}, stored));
  } finally {
    for (const { bytes } of Object.values(stored)) bytes.close();
  }
}

/** Lends `work` a reader for a pass over edited audio. */
export const withAudio = <T>(audio: EditedAudio, work: (reader: SampleReader) => Promise<T>): Promise<T> =>
  withSources(audio, (sources) => withMixReader(sources, plainMix(audio.list), work));

/** One short read of edited audio, with buffers no larger than it needs. */
export const readOnce = (audio: EditedAudio, startFrame: number, target: Float32Array): Promise<number> =>
  withSources(audio, (sources) => new AudioReader(sources, audio.list).read(startFrame, target));
