// The entry of the threads that help with one long file. It holds no more than they need, so that they start soon.
import { serveJobs } from './serve-jobs.ts';
import { SHARE_JOBS } from './write-audio-share.ts';

serveJobs(SHARE_JOBS);
