import { serveJobs } from '../serve-jobs.ts';
import { audioJobs } from './audio-jobs.ts';

serveJobs(audioJobs);
