// The package `earmark/formats`: everything that needs no file system. What is exported here stays, release after release.
export { EarmarkError, type ErrorCode, type Warning } from './errors.ts';

export { Reader, type AudioParams, type ReaderOptions } from './formats/reader.ts';
export { Writer, type WriteOptions, type WriterOptions } from './formats/writer.ts';
export type { WriterParams } from './formats/writer-params.ts';
export type { ByteOrder, Samples } from './formats/samples.ts';
export { canWrite } from './formats/capabilities.ts';
export { AudioEditor, type DescribedAudio } from './export/audio-editor.ts';
export { convertAudio } from './export/convert-audio.ts';

export { Chunk, type ChunkOptions } from './iff/chunk.ts';
export { Walker, type DataChunk, type Group, type WalkerOptions, type WalkEvent } from './iff/walker.ts';
export { field, type Field } from './iff/fields.ts';
export { Layout, type LayoutOptions, type LayoutValue } from './iff/layout.ts';

export { MemorySink, type ByteSink } from './io/sink.ts';
export { MemorySource, type ByteSource } from './io/source.ts';
export { StreamSource, type SourceLike } from './io/stream-source.ts';

export {
  CONTAINERS,
  ENCODINGS,
  LOSSLESS_CONTAINERS,
  NATIVE_CONTAINERS,
  type Container,
  type Encoding,
} from './model/audio.ts';
export { setCover } from './model/cover.ts';
export { tagValues } from './model/parts/tag-lists.ts';
export { picturesOf } from './formats/tags/id3/parts.ts';
export type { Picture } from './formats/tags/id3/pictures.ts';
export { addMarkers, removeMarkers, setComment, setLoop, setTag, updateMarker, type NewMarker } from './model/edits.ts';
export type { AudioSelection, DocumentEdits, EditSource, ExportOptions, Loss, ReadOptions } from './model/export.ts';
export {
  emptyMetadata,
  type Broadcast,
  type Comment,
  type Instrument,
  type Loop,
  type LoopMode,
  type Band,
  type Marker,
  type MarkerPlace,
  type TrackPoint,
  type Metadata,
  type Production,
  type TagLists,
  type Tags,
  type Tempo,
  type Timecode,
} from './model/metadata.ts';
export { timecodeAt } from './model/parts/timecode.ts';
export { setGuano } from './model/parts/guano.ts';
export { offsetTimecode } from './model/timecode-offset.ts';
export {
  setCircled,
  setProduction,
  setTempo,
  setTimecode,
  setTimecodeRate,
  setTrackName,
} from './model/production-edits.ts';
export type { FadeShape } from './model/edit-list.ts';
export type { Position, PositionRange } from './model/option-values.ts';
export type { SplitOptions } from './model/split-options.ts';
export { parseStep, printStep, type Step } from './model/step.ts';
export { listSteps, type StepDescription } from './steps/describe.ts';
export { parsePosition } from './model/position.ts';

export {
  applyMarkerList,
  formatMarkerList,
  parseMarkerList,
  type ListFormat,
  type MarkerList,
} from './marker-lists/index.ts';
