import { convertShare } from './batch-share.ts';
import { serveJobs } from './serve-jobs.ts';

serveJobs({ convertShare });
