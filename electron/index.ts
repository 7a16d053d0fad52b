// The package `earmark`: `earmark/formats`, and the same on paths and streams. What is exported here stays.
export * from '../shared/index.ts';
export type { JobControl } from '../shared/job-control.ts';
export type { BatchProgress, ExportResult } from '../shared/model/export.ts';
export { noteInFileName, tuningFor } from '../shared/model/notes.ts';
export type { LimitCheck, TargetName } from '../shared/model/targets.ts';
export type { LoopCandidate, SeamQuality } from '../shared/model/seam.ts';

export { openReader, openSource, openWriter } from './files/audio-files.ts';
export { runBatch, type BatchRequest, type BatchResult } from './jobs/batch.ts';
export { exportFile, type ExportRequest } from './jobs/export.ts';
export type { InstrumentResult } from '../shared/instruments/map.ts';
export { makeInstrument, type InstrumentRequest } from './jobs/instruments/make.ts';
export { unpackInstrument, type UnpackRequest } from './jobs/instruments/unpack.ts';
export { joinFiles, type JoinRequest } from './jobs/join.ts';
export {
  checkLoops,
  findLoops,
  findLoopsInFiles,
  type FindLoopsOptions,
  type FoundLoops,
  type JudgedLoops,
} from './jobs/loops.ts';
export { importMarkers, listMarkers, type ImportRequest, type ListRequest } from './jobs/marker-lists.ts';
export { analyzeFile, analyzeFiles, type AnalyzeOptions, type FileAnalysis } from './jobs/measuring/analyze.ts';
export { checkFiles, type CheckResult } from './jobs/measuring/check.ts';
export { storeChecksums, verifyChecksums, type ChecksumResult } from './jobs/measuring/checksums.ts';
export { checksumManifest, type Manifest } from './jobs/measuring/manifest.ts';
export type { FailedFile } from './jobs/measuring/many-files.ts';
export { describeFile, type FileSummary } from './jobs/open.ts';
export { findPitch, findTempo } from './jobs/pitch-and-tempo.ts';
export { findNoteInName } from './jobs/root-note.ts';
export { saveFile, type SaveRequest } from './jobs/save.ts';
export { splitFile, type SplitRequest } from './jobs/split.ts';
export type { Preset } from '../shared/model/presets.ts';
export type { Rename } from '../shared/table/name-patterns.ts';
export { findPreset, listPresets, removePreset, savePreset } from './jobs/presets.ts';
export { offsetTimecodes, soundReport, type OffsetRequest, type SoundReportRequest } from './jobs/table/day.ts';
export { importTable, type TableImportRequest } from './jobs/table/import.ts';
export { listTable, type TableListRequest } from './jobs/table/list.ts';
export { fillFromNames, renameFromFields, type PatternRequest } from './jobs/table/names.ts';
export { saveCells, type RowResult, type SaveCellsRequest } from './jobs/table/save.ts';
