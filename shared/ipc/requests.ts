import { z } from 'zod';
import { audioRequests } from './audio.ts';
import { batchRequests } from './batch.ts';
import { documentRequests } from './documents.ts';
import { exportRequests } from './export.ts';
import { loopRequests } from './loops.ts';
import { folderRequests } from './folders.ts';
import { instrumentRequests } from './instruments.ts';
import { markerListRequests } from './marker-lists.ts';
import { measuringRequests } from './measuring.ts';
import { presetRequests } from './presets.ts';
import { recordingRequests } from './recording.ts';
import { stepRequests } from './steps.ts';
import { windowRequests } from './window.ts';

/** All that the page may ask of the main process: a row for each topic. */
export const REQUESTS = {
  ...audioRequests,
  ...batchRequests,
  ...documentRequests,
  ...exportRequests,
  ...folderRequests,
  ...instrumentRequests,
  ...loopRequests,
  ...markerListRequests,
  ...measuringRequests,
  ...presetRequests,
  ...recordingRequests,
  ...stepRequests,
  ...windowRequests,
};

/** The paths of dropped files. Only the preload script sends these, and it takes them from real `File` objects. */
export const droppedPathsSchema = z.array(z.string().min(1)).max(1000);
