import type { PackedAudio } from '../codecs/packer.ts';
import type { ChunkNode } from '../iff/chunk-tree.ts';
import type { ChunkHeader } from '../iff/header.ts';
import type { Root } from '../iff/root.ts';
import type { Patch } from '../io/patched-source.ts';
import type { Piece } from '../io/pieces.ts';
import type { ByteSink } from '../io/sink.ts';
import type { ByteSource } from '../io/source.ts';
import type { AudioChange } from '../model/audio-change.ts';
import type { AudioFormat, AudioTrack, Container } from '../model/audio.ts';
import type { DocumentSummary, VendorChunkInfo } from '../model/document.ts';
import type { Loss, MetadataMode } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import type { FileText, TextGuess, TextOptions } from '../text/file-text.ts';
import type { CarrierRecord, PlacedIds } from './carrier/records.ts';
import type { InPlacePlan } from './journal.ts';
import type { VorbisComment } from './tags/vorbis-comment.ts';
import type { ContainerTraits } from './traits.ts';

/** The ids under which bytes outside any chunk are kept: before the container, after it, and in AU's info field. */
export const LEADER = 'leader';
export const TRAILER = 'trailer';
export const BINARY_INFO = 'binary-info';

export interface VendorChunk extends VendorChunkInfo {
  body: Piece;
  /** The key of the source's chunk of which it is a new version. */
  replaces?: string;
}

export interface StoredChunk extends ChunkHeader {
  /** What we take it for, such as `MARK` or `format`; null for a vendor's. */
  role: string | null;
  /** The role that it would have, if an earlier chunk did not. */
  repeats?: string;
  body: Piece;
}

export interface ChunkedStructure {
  kind: 'chunked';
  root: Root;
  chunks: StoredChunk[];
  /** Where the last chunk ends. */
  end: number;
}

export interface AuStructure {
  kind: 'au';
  offset: number;
  encodingNumber: number;
  /** The info field's text, without the carrier. */
  plainText: Uint8Array;
  /** The info field's bytes up to the last that is in use. */
  usedInfoBytes: number;
}

/** One of FLAC's metadata blocks. */
export interface StoredBlock {
  type: number;
  /** Of its header. */
  offset: number;
  size: number;
  /** Whether its header states a size that is too small. */
  isMisstated?: boolean;
  /** Empty for padding. */
  body: Uint8Array;
}

export interface FlacStructure {
  kind: 'flac';
  offset: number;
  blocks: StoredBlock[];
  leadingId3: Uint8Array | null;
  /** Whether the markers are those of a cue sheet, as there are no others. */
  showsCueSheet: boolean;
}

export interface Mp3Structure {
  kind: 'mp3';
  /** The packet that states the length, if there is one. */
  headers: Uint8Array[];
  /** The comment in which iTunes states it. */
  gapless: string | null;
}

/** Of an Ogg's first stream. */
export interface OggStructure {
  kind: 'ogg';
  headers: Uint8Array[];
  comment: OggComment;
  serial: number;
  headerPages: number;
  /** Of its audio. */
  firstLinkBytes: number;
}

export interface OggComment extends VorbisComment {
  isWhole: boolean;
  /** Other programs' binary data, which Opus allows behind the fields. */
  binary: Uint8Array;
}

/** An opened file: what it holds, and how it is stored. */
export interface AudioDocument extends DocumentSummary {
  source: ByteSource;
  vendorChunks: VendorChunk[];
  /** Chunks that we interpret, but that say more than the model does. They travel to other families in the carrier. */
  residue: VendorChunk[];
  /** What the container and its carrier say: `metadata` without what embedded data adds. */
  containerMetadata?: Metadata;
  /** From the carrier. */
  placedIds?: PlacedIds;
  text: FileText;
  structure: ChunkedStructure | AuStructure | FlacStructure | Mp3Structure | OggStructure;
  /** The WAV or AIFF whose chunks it holds, with all their bodies loaded and no audio. */
  inner?: AudioDocument;
  /** Says how the file is cut short, if audio is lost. A header that was never finished loses none. */
  missingAudio?: string;
  /** What an interrupted save had still to write. `source` reads as if it had. */
  unfinishedSave: Patch[];
}

/** What a save or an export has decided, from which `planContent` works out the rest. */
export interface ContentRequest extends Pick<
  FileContent,
  'container' | 'format' | 'frames' | 'audioBytes' | 'codecHeaders'
> {
  /** Whether the audio's bytes are the source's. */
  copiesAudio: boolean;
  /** Whether the format is the source's own, which only its header may be able to state. */
  keepsHeader: boolean;
  /** It has already followed the change. */
  metadata: Metadata;
  /** From the document's audio, at the rate that its file states, to the new audio. Null if nothing changes. */
  change: AudioChange | null;
  mode: MetadataMode;
  /** Does without the order and the bytes of the source's chunks. */
  asNewFile?: boolean;
  /** The `key`s of vendor chunks to leave out. */
  removedChunks?: readonly string[];
  /** The file's new name, for embedded data that repeats it. */
  fileName?: string;
  /** Without it, a new file of changed audio numbers its embedded markers anew. */
  keepsIds?: boolean;
}

/** Takes the lines of a loss report. `asked` says that the options call for the loss. */
export interface LossSink {
  add(kind: Loss['kind'], message: string, asked?: boolean): void;
  addAll(losses: readonly Loss[], asked?: boolean): void;
}

/** What a file is to hold. */
export interface FileContent {
  container: Container;
  format: AudioFormat;
  /** `Infinity`, like `audioBytes`, if not known. */
  frames: number;
  audioBytes: number;
  metadata: Metadata;
  id3: Uint8Array | null;
  /** Those that must travel in the carrier have their bodies loaded. */
  vendorChunks: VendorChunk[];
  /** How the audio differs from the source's, for the fields of chunks that the model does not hold. */
  change?: AudioChange | null;
  /** How text is written where there is no `original`. */
  textOptions?: TextOptions;
  /** For the carrier. The new file's text alone might be guessed otherwise. */
  carriedGuess?: TextGuess;
  /** For the carrier, where a reader would otherwise give other ids. */
  placedIds?: PlacedIds;
  /** Whether to write the carrier. */
  carry: boolean;
  /** A file of the same family, whose unedited chunks stay as they are. */
  original: AudioDocument | null;
  /** The source, if it is of this container and that packs its audio. Any inner file of it is then the `original`. */
  wrapper?: AudioDocument;
  /** Whether bytes from before and after the original go in the carrier, as an inner file has no place for them. */
  carriesSurroundings?: boolean;
  /** Of audio that is packed anew, where its codec has any. */
  codecHeaders?: Uint8Array[];
  /** Of packed audio, once it has been made. */
  packed?: PackedAudio;
  /** Whether the audio's bytes are the source's. */
  audioKept: boolean;
  /** Whether `original` gives only the chunks that describe its audio, for audio whose header we cannot write anew. */
  keepsOnlyHeader?: boolean;
  /** For a writer that goes back to its head, and so needs it to keep its size: metadata goes last where it can. */
  openEnded?: { mayOutgrowRiff: boolean; leastHeadBytes: number };
}

/** A file as the bytes before its audio and the bytes after. */
export interface FilePlan {
  /** RF64 where a WAV outgrew its sizes. */
  container: Container;
  head: Piece[];
  tail: Piece[];
  /** What the standard fields do not hold. */
  records: CarrierRecord[];
  /** How to turn the original into this file without moving its audio; null if that cannot be done. */
  inPlace(): InPlacePlan | 'unchanged' | null;
  /** Where the audio must be changed to follow this head, the sink that does so. It keeps the size. */
  audioSink?(sink: ByteSink): ByteSink;
}

/** Whether the original's sizes and counts must be worked out again, rather than copied. */
export const isLaidOutAnew = ({ original, keepsOnlyHeader }: FileContent): boolean =>
  keepsOnlyHeader === true || original?.damaged === true;

/** QuickTime's and Ableton's decoders need these chunks, so they stay with audio that we cannot decode. */
export const CODEC_SETUP = ['wave', 'able'];

/** One file format: a folder of `formats/`, and a row in `containers.ts`. */
export interface ContainerFormat {
  /** Of each container that it reads and writes. */
  traits: Partial<Record<Container, ContainerTraits>>;
  /** Whether a file that starts with these bytes, behind any ID3 tag, is of this format. */
  sniff(header: Uint8Array): boolean;
  /** Reads the headers and the metadata of the container that starts at `start`, and none of its audio. */
  read(source: ByteSource, start: number, options: TextOptions): Promise<AudioDocument>;
  plan(content: FileContent): FilePlan;
  /** Whether other programs can see a tag only in an ID3 tag, which the container then gets. */
  needsId3(tag: string, isList: boolean): boolean;
  /** What stands in for the chunk tree of a format that is no IFF. A part has no header of its own. */
  parts?(source: ByteSource, track: AudioTrack): Promise<ChunkNode[]>;
}

export type WrittenFormat = Omit<ContainerFormat, 'sniff' | 'read'>;
